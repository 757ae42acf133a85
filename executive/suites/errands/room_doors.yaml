# 30 latched room doors, passed and shut behind: by hand until the bolt is home, or by their closer.
version: 1
name: errands_room_doors
seed: 300
robot: {tool: gripper}
mechanism: {kind: room_door, latch: latched}
steps: [{goal: pass_through}, {goal: close}]
expect:
  outcome: closed
  truth: {goal_reached: true, passed_through: true, collisions: 0, self_collisions: 0, peak_force: {max: 80}}
sweep:
  seeds: 30
  min_success_rate: 0.93
  random:
    mechanism.opens: [pull, push]
    mechanism.handle.kind: [lever, knob]
    mechanism.hinge: [left, right]
    mechanism.closer_force: [0, 0, 0, 0, 15, 30]
    mechanism.width: {min: 0.8, max: 1.1}
    mechanism.mass: {min: 15, max: 60}
    mechanism.friction_force: {min: 1, max: 6}
    mechanism.handle.height: {min: 0.85, max: 1.1}
    robot.start.offset: {min: -0.2, max: 0.2}
    task.handle_error.0: {min: -0.02, max: 0.02}
    task.handle_error.1: {min: -0.02, max: 0.02}
    task.handle_error.2: {min: -0.02, max: 0.02}
