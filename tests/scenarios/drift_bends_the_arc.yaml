# Slipping wheels make a wide door at 50 degrees look like a narrow one at 90.
mechanism: {kind: cabinet_door, width: 0.6}
robot: {tool: gripper}
faults: [{kind: odometry_drift, at_opening: 0.17, error: [0.11, -0.1], heading_deg: -2}]
expect: {outcome: fault, reason: odometry_drift}
