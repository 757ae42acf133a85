# A heavy leaf that only creeps under the trial force is not locked.
version: 1
seed: 80000
robot:
  tool: gripper
  start: {distance: 1.0934, offset: -0.0248, heading_deg: -4.61}
  imperfections: {mass_error: -0.0348, joint_friction: 0.1108, force_noise: 0.1279, force_drift: 0.00779, latency: 0.01,
    wheel_slip: 0.01809}
mechanism:
  kind: room_door
  latch: latched
  handle: {kind: lever, height: 0.861, backset: 0.07942, length: 0.11828, diameter: 0.01585, standoff: 0.05946,
    turns: down, torque: 4.175, turn_deg: 44.89}
  opens: pull
  closer_force: 40
  hinge: left
  width: 0.8847
  thickness: 0.05484
  mass: 56.94
  friction_force: 3.984
  swing_deg: 115.75
  latch_depth: 0.0361
  latch_friction: 0.03775
  closer_time: 7.402
task:
  goal: pass_through
  told_kind: bar
  normal_error_deg: -6.25
  direction_error_deg: -6.83
  handle_error: [-0.00049, -0.02127, 0.01527]
expect:
  outcome: passed_through
  truth:
    collisions: 0
    peak_force: {max: 88}
