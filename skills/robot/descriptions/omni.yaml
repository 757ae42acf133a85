# A holonomic base, a lift and a torque-controlled arm of seven joints.
version: 1
urdf: omni.urdf
arm:
  joints: [shoulder_pan, shoulder_pitch, upper_arm_roll, elbow, forearm_roll, wrist_pitch, tool_roll]
  posture_deg: [0, -45, 0, 100, 0, -55, 0]
  friction: 0.15
lift: lift
sensor: wrist_sensor
base:
  drive: holonomic
  footprint: 0.25
  max_speed: 0.5
  max_turn_rate: 1.2
  max_acceleration: 1.0
scanner: {height: 0.2}
tools:
  hook: {urdf: hook.urdf, frame: tool_point, tip: 0.012}
  gripper: {urdf: gripper.urdf, frame: tool_point, tip: 0.02, fingers: [upper_finger, lower_finger], force: 70}
