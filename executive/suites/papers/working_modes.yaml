# Ahmad, Zhang and Liu (2012): an unlatched 0.8 m door, towed to 90 degrees by a base that is not where it believes.
# The error is in the odometry, so the robot does not know of it. It sets in with the tow, and builds up over one
# metre of driving (position) or 5 cm (heading). The task asks for 95 degrees, so that a true 90 can be demanded.
version: 1
tree: working_modes
mechanism: {kind: room_door, width: 0.8, latch: none}
task: {angle_deg: 95}
expect:
  outcome: opened
  figures:
    joint_room_deg: {min: 5}
    wrist_torque: {max: 1}
  truth:
    opening_deg: {min: 90}
    side_force_rms: {max: 4}
    peak_force: {max: 25}
    collisions: 0
  nodes:
    order: [OneJointPull, LevelForearm, PlanTowingPath, Tow]
sweep:
  grid:
    mechanism.hinge: [left, right]
  sets:
    error:
      none: {faults: []}
      2cm: {faults: [{kind: odometry_drift, at_opening: 0.16, distance: 1, error: [0.014, 0.014]}]}
      10cm_short: {faults: [{kind: odometry_drift, at_opening: 0.16, distance: 1, error: [0.1, 0]}]}
      10cm_far: {faults: [{kind: odometry_drift, at_opening: 0.16, distance: 1, error: [-0.1, 0]}]}
      10cm_right: {faults: [{kind: odometry_drift, at_opening: 0.16, distance: 1, error: [0, 0.1]}]}
      10cm_left: {faults: [{kind: odometry_drift, at_opening: 0.16, distance: 1, error: [0, -0.1]}]}
      2deg_right: {faults: [{kind: odometry_drift, at_opening: 0.16, distance: 0.05, error: [0, 0], heading_deg: 40}]}
      2deg_left: {faults: [{kind: odometry_drift, at_opening: 0.16, distance: 0.05, error: [0, 0], heading_deg: -40}]}
