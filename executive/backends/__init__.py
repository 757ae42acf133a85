"""What a scenario runs on: the simulator, ROS 2, or a plugin."""
