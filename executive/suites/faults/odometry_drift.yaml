# The wheels slip while the mechanism opens.
version: 1
mechanism: {kind: cabinet_door}
faults: [{kind: odometry_drift, error: [0, 0]}]
expect:
  outcome: [opened, fault, blocked, slipped]
  stop_latency: {max: 0.02}
sweep:
  seeds: 10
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
    faults.0.at_opening: {min: 0, max: 0.3}
    faults.0.error.0: {min: -0.15, max: 0.15}
    faults.0.error.1: {min: -0.15, max: 0.15}
    faults.0.heading_deg: {min: -8, max: 8}
