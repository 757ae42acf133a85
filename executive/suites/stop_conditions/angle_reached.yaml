# A free door turns until its normal is at a right angle to where it began.
version: 1
mechanism: {kind: cabinet_door}
expect:
  outcome: opened
  reason: angle_reached
  node: DotProduct
  stop_latency: {max: 0.02}
  truth: {opening_deg: {min: 85, max: 95}}
