# After Ahmad, Zhang and Liu (2012): a differential base, and five joint modules with torque sensors.
# The joint limits and the form of the friction are the paper's; lengths, masses and coefficients are ours.
version: 1
urdf: modular.urdf
arm:
  joints: [turret, shoulder, elbow, wrist_yaw, wrist_pitch]
  posture_deg: [0, 65, -65, 0, 0]
  rotor_inertia: [1.0, 1.5, 1.0, 0.03, 0.03]
  friction: [3, 4, 3, 0.8, 0.8]
  viscous_friction: [1.5, 2, 1.5, 0.1, 0.1]
  static_friction: [0.8, 1, 0.8, 0.2, 0.2]
  stribeck: 100
  friction_spread: 0.05
  torque_sensors: true
base:
  drive: differential
  footprint: 0.27
  max_speed: 0.5
  max_turn_rate: 1.0
  max_acceleration: 0.8
scanner: {height: 0.2}
tools:
  gripper: {mount: flange, forward: x}
