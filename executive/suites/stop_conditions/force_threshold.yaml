# A drawer that needs more than the first threshold of 80 N stays shut.
version: 1
mechanism: {kind: drawer, breakaway_force: 150}
robot: {tool: hook}
expect:
  outcome: [blocked, locked]
  reason: force_threshold
  stop_latency: {max: 0.02}
  truth: {opening_m: {max: 0.01}, peak_force: {min: 75, max: 92}}
