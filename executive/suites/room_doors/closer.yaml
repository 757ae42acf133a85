# 100 random latched room doors with a closer, 25 of each class, to be passed with no collision.
version: 1
name: room_doors_closer
seed: 100
robot: {tool: gripper}
mechanism: {kind: room_door, latch: latched}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, opening_deg: {min: 60}, peak_force: {max: 80}}
sweep:
  seeds: 25
  min_success_rate: 0.92
  grid:
    mechanism.opens: [pull, push]
    mechanism.handle.kind: [lever, knob]
  random:
    mechanism.hinge: [left, right]
    mechanism.width: {min: 0.8, max: 1.1}
    mechanism.closer_force: {min: 10, max: 35}
    mechanism.mass: {min: 15, max: 60}
    mechanism.friction_force: {min: 1, max: 6}
    mechanism.handle.height: {min: 0.85, max: 1.1}
    robot.start.distance: {min: 0.9, max: 1.3}
    robot.start.offset: {min: -0.2, max: 0.2}
    robot.start.heading_deg: {min: -10, max: 10}
    task.handle_error.0: {min: -0.02, max: 0.02}
    task.handle_error.1: {min: -0.02, max: 0.02}
    task.handle_error.2: {min: -0.02, max: 0.02}
