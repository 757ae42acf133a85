"""What the robot can do. Knows nothing of trees."""
