# An arm on a pedestal pulls a long drawer as far as it can, which is not far enough, and says so.
version: 1
robot:
  model: iiwa.yaml
  start: {distance: 0.9}
mechanism:
  kind: drawer
  travel: 0.5
  handle: {height: 0.75}
expect:
  outcome: unreachable
  reason: workspace_boundary
  truth: {opening_m: {min: 0.15, max: 0.3}, collisions: 0, peak_force: {max: 40}}
