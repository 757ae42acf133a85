# From beyond the hinge the scanner sees the carcass only now and then. That is no leaf swinging shut.
version: 1
seed: 69
robot: {start: {distance: 1.0423, offset: -0.0697}}
mechanism:
  kind: cabinet_door
  width: 0.5739
  friction_force: 3.77
  breakaway_force: 12.06
  handle: {height: 0.6968}
task: {handle_error: [-0.01429, -0.00061, -0.01472]}
