# 72 cabinet doors and drawers with knobs, by gripper.
version: 1
name: as_built_furniture_knobs
seed: 8000
robot: {tool: gripper}
mechanism: {kind: cabinet_door, handle: {kind: knob}}
expect:
  outcome: opened
  truth: {goal_reached: true, collisions: 0, peak_force: {max: 88}}
sweep:
  seeds: 12
  min_success_rate: 0.97
  sets:
    target:
      left_door: {mechanism.hinge: left}
      right_door: {mechanism.hinge: right}
      ajar_door: {mechanism.ajar: 0.15}
      drawer: {mechanism.kind: drawer}
      short_drawer: {mechanism.kind: drawer, mechanism.travel: 0.25, task.min_travel: 0.2}
      long_drawer: {mechanism.kind: drawer, mechanism.travel: 0.6}
  random:
    mechanism.width: {min: 0.3, max: 0.7}
    mechanism.mass: {min: 2, max: 15}
    mechanism.swing_deg: {min: 85, max: 130}
    mechanism.friction_force: {min: 1, max: 10}
    mechanism.breakaway_force: {min: 0, max: 25}
    mechanism.soft_close_force: [0, 0, 8, 15]
    mechanism.handle.height: {min: 0.5, max: 1.3}
    mechanism.handle.diameter: {min: 0.025, max: 0.045}
    mechanism.handle.standoff: {min: 0.02, max: 0.035}
    task.told_kind: [knob, knob, knob, knob, bar, lever]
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
