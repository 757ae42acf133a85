# A knob that a strong closer has driven deep into the fingers is left without a blow.
version: 1
seed: 80001
robot:
  tool: gripper
  start: {distance: 1.1422, offset: 0.0887, heading_deg: 6.34}
  imperfections: {mass_error: 0.0272, joint_friction: 0.0929, force_noise: 0.0447, force_drift: 0.00465, latency: 0,
    wheel_slip: 0.01099}
mechanism:
  kind: room_door
  latch: latched
  handle: {kind: knob, height: 1.0457, backset: 0.07425, diameter: 0.04936, standoff: 0.05669, turns: both,
    torque: 1.0815, turn_deg: 94.74}
  opens: push
  closer_force: 40
  hinge: right
  width: 0.8813
  thickness: 0.05164
  mass: 45.65
  friction_force: 2.406
  swing_deg: 86.3
  latch_depth: 0.05297
  latch_friction: 0.02973
  closer_time: 9.29
task:
  goal: pass_through
  told_kind: knob
  normal_error_deg: 10.0
  direction_error_deg: -1.14
  handle_error: [-0.02725, 0.00657, -0.00856]
expect:
  outcome: passed_through
  truth:
    collisions: 0
    peak_force: {max: 88}
