"""The Robot interface on ROS 2."""
