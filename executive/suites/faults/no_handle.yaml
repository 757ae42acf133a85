# There is no handle where the robot was told.
version: 1
mechanism: {kind: cabinet_door}
faults: [{kind: no_handle}]
expect:
  outcome: no_handle
  nodes: {never: [CompliantPull]}
sweep:
  seeds: 4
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
    faults.0.distance: {min: 0.15, max: 0.25}
