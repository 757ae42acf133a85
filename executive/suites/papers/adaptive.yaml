# The adaptive law on the robot: a door of the thesis' radius, 0.5 m, and a guess of the hinge 0.2 m off.
# The hinge lies 0.5 m to one side of the handle and 0.04 m behind it. `figures` are by the robot's own sensors,
# and the referee's side force confirms them: the target of 0.5 N, and no more than 1 N besides.
version: 1
tree: adaptive
mechanism: {kind: cabinet_door, width: 0.55, friction_force: 3, breakaway_force: 8}
expect:
  outcome: opened
  reason: angle_reached
  figures:
    peak_radial_force: {max: 8}
    radial_force_error: {max: 0.5}
    direction_error_deg: {max: 3}
  truth:
    opening_deg: {min: 85}
    late_side_force: {max: 1.5}
    collisions: 0
sweep:
  sets:
    guess:
      left_too_near: {mechanism.hinge: left, blackboard: {hinge_left: 0.3, hinge_out: -0.04}}
      left_too_far: {mechanism.hinge: left, blackboard: {hinge_left: 0.7, hinge_out: -0.04}}
      left_in_front: {mechanism.hinge: left, blackboard: {hinge_left: 0.5, hinge_out: 0.16}}
      left_behind: {mechanism.hinge: left, blackboard: {hinge_left: 0.5, hinge_out: -0.24}}
      right_too_near: {mechanism.hinge: right, blackboard: {hinge_left: -0.3, hinge_out: -0.04}}
      right_too_far: {mechanism.hinge: right, blackboard: {hinge_left: -0.7, hinge_out: -0.04}}
      right_in_front: {mechanism.hinge: right, blackboard: {hinge_left: -0.5, hinge_out: 0.16}}
      right_behind: {mechanism.hinge: right, blackboard: {hinge_left: -0.5, hinge_out: -0.24}}
