# Single wild readings of the force sensor are ignored.
version: 1
mechanism: {kind: cabinet_door}
faults: [{kind: force_spike}]
expect:
  outcome: opened
  figures: {force_glitches: {min: 1}}
  stop_latency: {max: 0.02}
sweep:
  seeds: 6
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
    faults.0.at_time: {min: 0, max: 6}
    faults.0.force: {min: 50, max: 1000}
    faults.0.every: {min: 0.2, max: 2}
