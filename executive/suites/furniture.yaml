# 64 random mechanisms beyond the papers: flaps that hinge at the bottom or the top, and sliding doors.
version: 1
mechanism: {kind: flap}
expect:
  outcome: opened
  truth: {collisions: 0, goal_reached: true}
sweep:
  seeds: 8
  min_success_rate: 0.9
  grid:
    robot.tool: [gripper, hook]
  sets:
    target:
      oven: {mechanism.hinge: bottom, expect.estimate.kind: revolute}
      lift_up: {mechanism.hinge: top, expect.estimate.kind: revolute}
      slides_left: {mechanism.kind: sliding_door, mechanism.hinge: left, expect.estimate.kind: prismatic}
      slides_right: {mechanism.kind: sliding_door, mechanism.hinge: right, expect.estimate.kind: prismatic}
  random:
    mechanism.width: {min: 0.35, max: 0.6}
    mechanism.handle.height: {min: 0.75, max: 1.2}
    mechanism.friction_force: {min: 1, max: 10}
    mechanism.breakaway_force: {min: 0, max: 20}
    robot.start.offset: {min: -0.1, max: 0.1}
    task.handle_error.0: {min: -0.015, max: 0.015}
    task.handle_error.1: {min: -0.015, max: 0.015}
    task.handle_error.2: {min: -0.015, max: 0.015}
