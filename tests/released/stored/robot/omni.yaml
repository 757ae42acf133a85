# A holonomic base, a lift and a torque-controlled arm of seven joints.
version: 1
urdf: omni.urdf
arm:
  joints: [shoulder_pan, shoulder_pitch, upper_arm_roll, elbow, forearm_roll, wrist_pitch, tool_roll]
  posture_deg: [0, -45, 0, 100, 0, -55, 0]
  rotor_inertia: 0  # the URDF has it
  friction: 0.15
lift: lift
base:
  drive: holonomic
  footprint: 0.25
  max_speed: 0.5
  max_turn_rate: 1.2
  max_acceleration: 1.0
scanner: {height: 0.2}
tools:
  hook: {mount: flange, forward: x}
  gripper: {mount: flange, forward: x}
