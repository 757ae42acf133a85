# 28 latched room doors with push bars, to be passed.
version: 1
name: as_built_push_bars
seed: 3000
robot: {tool: gripper}
mechanism: {kind: room_door, latch: latched, handle: {kind: push_bar}}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 88}}
sweep:
  seeds: 7
  min_success_rate: 0.85
  grid:
    mechanism.closer_force: [0, 12, 26, 40]
  random:
    mechanism.hinge: [left, right]
    mechanism.width: {min: 0.8, max: 1.1}
    mechanism.thickness: {min: 0.035, max: 0.055}
    mechanism.mass: {min: 15, max: 60}
    mechanism.friction_force: {min: 1, max: 6}
    mechanism.swing_deg: {min: 85, max: 130}
    mechanism.latch_depth: {min: 0.015, max: 0.06}
    mechanism.latch_friction: {min: 0, max: 0.05}
    mechanism.handle.height: {min: 0.85, max: 1.1}
    mechanism.handle.backset: {min: 0.065, max: 0.085}
    mechanism.closer_time: {min: 2.5, max: 10}
    mechanism.handle.length: {min: 0.4, max: 0.7}
    mechanism.handle.diameter: {min: 0.022, max: 0.04}
    mechanism.handle.standoff: {min: 0.06, max: 0.09}
    mechanism.handle.press_force: {min: 15, max: 45}
    task.told_kind: [push_bar, push_bar, push_bar, push_bar, bar, lever]
    robot.start.distance: {min: 0.9, max: 1.3}
    robot.start.offset: {min: -0.2, max: 0.2}
    robot.start.heading_deg: {min: -10, max: 10}
    robot.imperfections.mass_error: {min: -0.05, max: 0.05}
    robot.imperfections.joint_friction: {min: 0, max: 0.3}
    robot.imperfections.force_noise: {min: 0, max: 0.3}
    robot.imperfections.force_drift: {min: 0, max: 0.01}
    robot.imperfections.latency: [0, 0.01]
    robot.imperfections.wheel_slip: {min: 0, max: 0.02}
    task.handle_error.0: {min: -0.04, max: 0.04}
    task.handle_error.1: {min: -0.04, max: 0.04}
    task.handle_error.2: {min: -0.04, max: 0.04}
    task.normal_error_deg: {min: -15, max: 15}
    task.direction_error_deg: {min: -15, max: 15}
