# A drawer that ends past the minimum opening stalls the pull, and is opened.
version: 1
mechanism: {kind: drawer, travel: 0.4}
expect:
  outcome: opened
  reason: stall
  node: Stall
  stop_latency: {max: 0.02}
  truth: {opening_m: {min: 0.38}}
