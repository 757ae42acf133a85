"""Recordings: a run as ROS 2 messages in an MCAP file."""
