# Clearpath's Ridgeback with a UR5e and a Robotiq 2F-85. Put the URDF's folder on ROS_PACKAGE_PATH.
version: 1
urdf: package://ridgeback_ur5e/ridgeback_ur5e.urdf
arm:
  joints:
    - ur_shoulder_pan_joint
    - ur_shoulder_lift_joint
    - ur_elbow_joint
    - ur_wrist_1_joint
    - ur_wrist_2_joint
    - ur_wrist_3_joint
base: {drive: holonomic, footprint: 0.6, height: 0.026, max_speed: 0.5}
scanner:
  - {height: 0.25, position: [0.39, 0], fov_deg: 270}
  - {height: 0.25, position: [-0.39, 0], yaw_deg: 180, fov_deg: 270}
tools:
  gripper: {frame: robotiq_85_base_link, offset: 0.135, fingers: [robotiq_85_left_knuckle_joint]}
