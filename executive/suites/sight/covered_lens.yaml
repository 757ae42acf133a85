# With its lenses covered the robot says so, and touches nothing.
version: 1
name: sight_covered_lens
mechanism: {kind: cabinet_door}
faults: [{kind: covered_lens}]
expect:
  outcome: no_handle
  reason: no_depth
  truth: {collisions: 0, peak_force: {max: 0}}
  nodes: {never: [Approach, Reach]}
sweep:
  grid:
    task.find: [click, unaided]
