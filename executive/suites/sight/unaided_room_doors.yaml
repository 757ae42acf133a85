# 80 random latched room doors, found unaided from afar and askew, and passed.
version: 1
name: sight_unaided_room_doors
mechanism: {kind: room_door, latch: latched}
task: {goal: pass_through, find: unaided}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
sweep:
  seeds: 20
  min_success_rate: 0.9
  grid:
    mechanism.opens: [pull, push]
    mechanism.handle.kind: [lever, knob]
  random:
    mechanism.hinge: [left, right]
    mechanism.width: {min: 0.8, max: 1.1}
    mechanism.mass: {min: 15, max: 60}
    mechanism.friction_force: {min: 1, max: 6}
    mechanism.handle.height: {min: 0.85, max: 1.1}
    robot.start.distance: {min: 1.5, max: 2.5}
    robot.start.offset: {min: -0.3, max: 0.3}
    robot.start.heading_deg: {min: -20, max: 20}
