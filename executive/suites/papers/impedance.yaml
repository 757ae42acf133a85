# The experiment of Winiarski et al. (2013), with one set of parameters: doors open to a right angle within
# 0.04 m/s and 20 N, also past a 3 kg box, and a rigid block stops the robot at 22 N at most.
# The bar is level, so that the door turns the tool as it does the paper's, which is bolted on.
version: 1
tree: impedance
mechanism: {kind: cabinet_door, width: 0.35, handle: {orientation: horizontal}}
expect:
  outcome: opened
  reason: angle_reached
  truth:
    opening_deg: {min: 88, max: 93}
    peak_speed: {max: 0.04}
    peak_force: {max: 20}
    collisions: 0
sweep:
  grid:
    mechanism.hinge: [left, right]
  sets:
    way:
      free: {faults: []}
      box: {faults: [{kind: box, mass: 3, at_opening: 0.3}]}
      block:
        faults: [{kind: block, at_opening: 0.3}]
        expect:
          outcome: blocked
          reason: [force_threshold, stall]
          truth: {opening_deg: {min: 32, max: 34}, peak_speed: {max: 0.04}, peak_force: {max: 22}}
