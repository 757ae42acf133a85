"""What the robot believes of each mechanism."""
