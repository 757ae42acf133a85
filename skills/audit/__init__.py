"""Second opinions from the robot's own sensors: on the force sensor, and on a claim of success."""
