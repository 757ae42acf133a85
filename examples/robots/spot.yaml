# Boston Dynamics' Spot with its arm. Put the URDF's folder on ROS_PACKAGE_PATH.
# Its gait is not modelled: the legs are held, and the body glides as a holonomic base.
version: 1
urdf: package://spot/spot.urdf
arm:
  joints: [arm_sh0, arm_sh1, arm_el0, arm_el1, arm_wr0, arm_wr1]
held:  # standing
  front_left_hip_y: 0.72
  front_left_knee: -1.45
  front_right_hip_y: 0.72
  front_right_knee: -1.45
  rear_left_hip_y: 0.72
  rear_left_knee: -1.45
  rear_right_hip_y: 0.72
  rear_right_knee: -1.45
base: {drive: holonomic, footprint: 0.58, height: 0.53, max_speed: 0.5}
scanner: {height: 0.5}  # stands for the depth cameras round its body
tools:
  gripper: {frame: arm_link_wr1, offset: 0.195, tip: 0.04, fingers: [arm_f1x]}
# It has no `ros` section. This gliding body is no model for driving the real robot's arm while it walks.
