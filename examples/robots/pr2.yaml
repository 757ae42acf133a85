# Willow Garage's PR2, working with its right arm. Put the folder that holds pr2_description on
# ROS_PACKAGE_PATH; the model is the one in caelan/ss-pybullet, models/drake/pr2_description.
version: 1
urdf: package://pr2_description/urdf/pr2_simplified.urdf
arm:
  joints:
    - r_shoulder_pan_joint
    - r_shoulder_lift_joint
    - r_upper_arm_roll_joint
    - r_elbow_flex_joint
    - r_forearm_roll_joint
    - r_wrist_flex_joint
    - r_wrist_roll_joint
  counterbalanced: true
  friction: 0.15
lift: torso_lift_joint
held:  # the left arm, folded
  l_shoulder_pan_joint: 0.2
  l_shoulder_lift_joint: 1.35
  l_elbow_flex_joint: -2.3
  l_wrist_flex_joint: -1.0
base: {drive: holonomic, footprint: 0.45, max_speed: 0.5, max_turn_rate: 1.0, max_acceleration: 1.0}
scanner: {height: 0.3}
tools:
  gripper: {frame: r_gripper_tool_frame, tip: 0.018, fingers: [r_gripper_l_finger_joint]}
  hook: {mount: r_gripper_palm_link, forward: x, offset: 0.17}  # held in the closed hand
