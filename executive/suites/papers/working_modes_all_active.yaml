# The door of working_modes.yaml with no added error, and no joint passive during the tow.
# The arm cannot give way, so the force is several times that with passive joints, up to the limit of 80 N.
version: 1
tree: working_modes
blackboard: {all_active: true, force_margin: 80}
mechanism: {kind: room_door, width: 0.8, latch: none}
task: {angle_deg: 95}
expect:
  outcome: [opened, blocked]
  figures:
    wrist_torque: {min: 8}
  truth:
    side_force_rms: {min: 30}
    peak_force: {min: 60}
sweep:
  grid:
    mechanism.hinge: [left, right]
