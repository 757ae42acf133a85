# A handle that comes out of every grip.
version: 1
mechanism: {kind: drawer}
faults: [{kind: slip, at_opening: 0.1, times: 100}]
expect:
  outcome: slipped
  reason: slip
  node: Slip
  stop_latency: {max: 0.02}
sweep:
  grid: {robot.tool: [hook, gripper]}
