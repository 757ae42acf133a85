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
cameras:  # an addition, on a mast beside the arm
  camera_0: {link: base_link, position: [-0.2, 0.3, 1.3], rpy_deg: [0, 15, -8]}
tools:
  gripper: {frame: robotiq_85_base_link, offset: 0.135, fingers: [robotiq_85_left_knuckle_joint]}
# Sources: docs.clearpathrobotics.com/docs/ros/api/platform_api and clearpath_common (r100/control);
# Universal_Robots_ROS2_Driver (ur_controllers.yaml, with tf_prefix ur_); ros2_robotiq_gripper.
# Replace r100_0000 with your robot's namespace. On Humble the base takes a Twist: set `stamped: false`.
ros:
  joint_states: /joint_states
  arm: {topic: /scaled_joint_trajectory_controller/joint_trajectory, interface: trajectory}
  gripper: {topic: /robotiq_gripper_controller/gripper_cmd, interface: gripper_action}
  wrench:  # with no offset of the tool centre point on the pendant, and the payload entered there
    topic: /force_torque_sensor_broadcaster/wrench
    frame: ur_tool0
    frame_id: ur_tool0_controller
    weight_removed: true
  base: {topic: /r100_0000/cmd_vel, odometry: /r100_0000/platform/odom}
  scan:
    - {topic: /r100_0000/sensors/lidar2d_0/scan}
    - {topic: /r100_0000/sensors/lidar2d_1/scan}
  cameras:  # Depth must be aligned to colour in the driver's settings.
    camera_0:
      colour: /r100_0000/sensors/camera_0/color/image
      depth: /r100_0000/sensors/camera_0/aligned_depth_to_color/image
      info: /r100_0000/sensors/camera_0/color/camera_info
  emergency_stop: {topic: /r100_0000/platform/emergency_stop}
  served: {odometry_rate: 20}
