# Once a door moves the threshold tightens, so an obstacle is met with far less than 80 N.
version: 1
mechanism: {kind: cabinet_door}
faults: [{kind: block, at_opening: 0.4}]
expect:
  outcome: blocked
  reason: force_threshold
  node: ForceThreshold
  stop_latency: {max: 0.02}
  truth: {peak_force: {min: 30, max: 60}}
