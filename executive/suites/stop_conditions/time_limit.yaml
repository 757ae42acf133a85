# The pull has two seconds, which is too few.
version: 1
mechanism: {kind: cabinet_door}
tree: time_limit.xml
expect:
  outcome: timeout
  reason: timeout
  node: TimeLimit
  stop_latency: {max: 0.02}
  truth: {opening_deg: {min: 5, max: 60}}
