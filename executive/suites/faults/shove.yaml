# A person shoves the mechanism during the pull, either way, with about a third of the force limit.
version: 1
mechanism: {kind: cabinet_door}
faults: [{kind: shove}]
expect:
  outcome: [opened, blocked, slipped, failed]
  stop_latency: {max: 0.02}
sweep:
  seeds: 8
  grid: {robot.tool: [hook, gripper]}
  sets:
    limit:
      usual: {limits.force: 80, faults.0.force: 30, expect.truth.peak_force: {max: 92}}
      low: {limits.force: 30, faults.0.force: 11, expect.truth.peak_force: {max: 34.5}}
  random:
    limit: [usual, low]
    mechanism.kind: [cabinet_door, drawer]
    mechanism.hinge: [left, right]
    mechanism.width: {min: 0.3, max: 0.7}
    mechanism.handle.height: {min: 0.6, max: 1.2}
    mechanism.friction_force: {min: 1, max: 8}
    mechanism.breakaway_force: {min: 0, max: 12}
    faults.0.at_opening: {min: 0.1, max: 0.7}
    faults.0.towards: [shut, open]
    faults.0.duration: {min: 0.3, max: 1}
