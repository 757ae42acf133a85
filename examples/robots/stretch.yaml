# Hello Robot's Stretch 3 with its own gripper. The URDF comes with `pip install hello-robot-stretch-urdf`.
version: 1
urdf: package://stretch_urdf/SE3/stretch_description_SE3_eoa_wrist_dw3_tool_sg3.urdf
arm:
  joints: [joint_arm_l3, joint_wrist_yaw, joint_wrist_pitch, joint_wrist_roll]
  # The telescope's first stage stands for all four: 400 N there is 100 N at the tool, and 0.05 m/s is 0.2.
  max_torque: [400, 10, 10, 4]
  max_speed: [0.05, 1.5, 1.5, 2]
  friction: [8, 0.15, 0.15, 0.05]
  friction_spread: 0.2
wrench: joint_torques  # it has no wrist sensor
lift: joint_lift
joints:  # The URDF leaves the stages uncoupled, and the fingers without a range.
  joint_arm_l2: {mimic: joint_arm_l3}
  joint_arm_l1: {mimic: joint_arm_l3}
  joint_arm_l0: {mimic: joint_arm_l3}
  joint_lift: {velocity: 0.15}
  joint_gripper_finger_left: {lower: 0, upper: 0.3}
  joint_gripper_finger_right: {mimic: joint_gripper_finger_left}
base: {drive: differential, footprint: 0.34, max_speed: 0.3, max_turn_rate: 1.0, max_acceleration: 0.3}
scanner: {height: 0.17}
tools:
  gripper: {frame: link_grasp_center, forward: x, force: 40, fingers: [joint_gripper_finger_left]}
# Source: hello-robot/stretch_ros2 (stretch_driver.py, joint_trajectory_server.py, stretch_driver.launch.py).
# Start the driver with mode:=navigation. It reports efforts in per cent: measure ros.effort_scale first.
ros:
  joint_states: /stretch/joint_states
  rate: 100
  arm:
    topic: &controller /stretch_controller/follow_joint_trajectory
    interface: trajectory_action
    rate: 4.5  # It refuses a goal within 0.2 s of one that is still active.
    joints: [joint_arm_l3, joint_arm_l2, joint_arm_l1, joint_arm_l0,
             joint_wrist_yaw, joint_wrist_pitch, joint_wrist_roll]
  lift: {topic: *controller}
  gripper: {topic: *controller}
  base: {topic: /stretch/cmd_vel, stamped: false, odometry: /odom}
  scan: {topic: /scan, yaw_deg: 180}
  emergency_stop: {topic: /is_runstopped}
  # An estimate from the gains of the wrist's servos in stretch_body. Measure your own.
  admittance: {stiffness: &stiffness 1000}
  served: {state_rate: 30, odometry_rate: 30, base_timeout: 0.5, stiffness: *stiffness}
