# A heavy fridge door with a stiff gasket; the robot starts askew and misjudges the handle.
version: 1
seed: 3
robot:
  start: {distance: 1.0, offset: 0.1, heading_deg: 5}
mechanism:
  kind: cabinet_door
  hinge: right
  width: 0.6
  mass: 12
  friction_force: 3
  breakaway_force: 25
  handle: {kind: bar, orientation: vertical, height: 1.1}
task:
  handle_error: [0.0, 0.01, -0.01]
expect:
  outcome: opened
  truth: {opening_deg: {min: 80}, collisions: 0, radius_error: {max: 0.05}, excess_force: {max: 20}}
