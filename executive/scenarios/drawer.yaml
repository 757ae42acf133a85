# A drawer with a horizontal bar, pulled to its end stop.
version: 1
mechanism:
  kind: drawer
  travel: 0.45
  friction_force: 5
  handle: {kind: bar, orientation: horizontal, height: 0.75}
expect:
  outcome: opened
  estimate: {kind: prismatic}
  truth: {opening_m: {min: 0.30}, collisions: 0, excess_force: {max: 20}}
