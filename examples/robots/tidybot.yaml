# TidyBot++: a Kinova Gen3 with a Robotiq 2F-85. Put the URDF's folder on ROS_PACKAGE_PATH.
version: 1
urdf: package://tidybot/tidybot.urdf
arm:
  joints: [joint_1, joint_2, joint_3, joint_4, joint_5, joint_6, joint_7]
  torque_sensors: true
  friction: [1, 1, 1, 1, 0.5, 0.5, 0.5]  # a guess
  friction_spread: 0.2
wrench: joint_torques  # it has no wrist sensor
base: {drive: holonomic, footprint: 0.37, max_speed: 0.5, max_turn_rate: 1.57, max_acceleration: 0.25}
scanner: {height: 0.2}  # an addition: the published robot has none
tools:
  gripper: {frame: robotiq_85_base_link, offset: 0.135, fingers: [robotiq_85_left_knuckle_joint]}
# Source for arm and gripper: Kinovarobotics/ros2_kortex (gen3/7dof/config/ros2_controllers.yaml).
# The base's makers publish no ROS 2 driver, so its topics are the customary ones, for a bridge of your own.
ros:
  arm: {topic: /joint_trajectory_controller/joint_trajectory, interface: trajectory}
  gripper: {topic: /robotiq_gripper_controller/gripper_cmd, interface: gripper_action}
  base: {topic: /cmd_vel, stamped: false, odometry: /odom}
  emergency_stop: null
  served: {wraps_joints: true}
