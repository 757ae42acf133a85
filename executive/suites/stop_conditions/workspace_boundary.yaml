# A base that is boxed in leaves the arm alone with a drawer that is longer than its reach.
version: 1
mechanism: {kind: drawer, travel: 1.0}
task: {min_travel: 0.9}
robot: {start: {distance: 0.8}}
obstacles:
  - {position: [1.35, 0], size: [0.1, 1, 1]}
  - {position: [0.9, 0.5], size: [0.8, 0.1, 0.4]}
  - {position: [0.9, -0.5], size: [0.8, 0.1, 0.4]}
expect:
  outcome: unreachable
  reason: workspace_boundary
  node: WorkspaceBoundary
  stop_latency: {max: 0.02}
  truth: {collisions: 0}
