# A kitchen cabinet door with a magnetic catch, from one metre away.
version: 1
mechanism:
  kind: cabinet_door
  hinge: left
  width: 0.45
  friction_force: 3
  breakaway_force: 8
  handle: {kind: bar, height: 0.9}
expect:
  outcome: opened
  truth: {opening_deg: {min: 80}, collisions: 0, radius_error: {max: 0.05}, excess_force: {max: 20}}
