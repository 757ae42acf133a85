# The force sensor's zero shifts, at once or slowly.
version: 1
mechanism: {kind: cabinet_door}
faults: [{kind: force_bias}]
expect:
  outcome: [opened, fault]
sweep:
  seeds: 12
  grid: {robot.tool: [hook, gripper]}
  sets:
    limit:
      usual: {limits.force: 80, expect.truth.peak_force: {max: 92}}
      low: {limits.force: 30, expect.truth.peak_force: {max: 34.5}}
  random:
    limit: [usual, low]
    mechanism.kind: [cabinet_door, drawer]
    mechanism.hinge: [left, right]
    mechanism.width: {min: 0.3, max: 0.7}
    mechanism.handle.height: {min: 0.6, max: 1.2}
    mechanism.friction_force: {min: 1, max: 8}
    mechanism.breakaway_force: {min: 0, max: 12}
    faults.0.at_time: {min: 0, max: 8}
    faults.0.force: {min: 1, max: 30}
    faults.0.ramp: [0, 2]
