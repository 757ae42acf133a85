# An arm of four joints with a lift, as on Toyota's HSR. The base does the rest.
version: 1
urdf: four_joints.urdf.xacro
arm:
  joints: [arm_flex, arm_roll, wrist_flex, wrist_roll]
  friction: 0.15
lift: lift
base: {drive: holonomic, footprint: 0.215, max_speed: 0.22, max_turn_rate: 1.0}
scanner: {height: 0.19, position: [0.15, 0], fov_deg: 240}
tools:
  gripper: {mount: flange, forward: z, across: y, offset: 0.04}
