# A drawer that ends before the minimum opening is blocked.
version: 1
mechanism: {kind: drawer, travel: 0.2}
expect:
  outcome: blocked
  reason: force_threshold
  stop_latency: {max: 0.02}
  truth: {opening_m: {min: 0.17, max: 0.21}, peak_force: {max: 60}}
