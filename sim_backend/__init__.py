"""The Robot interface on PyBullet: world, mechanisms, sensors, faults and referee."""
