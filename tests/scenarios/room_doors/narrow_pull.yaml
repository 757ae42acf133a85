# Driving off must not sweep the tool into the open leaf.
version: 1
mechanism: {kind: room_door, latch: latched, width: 0.82, mass: 33}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
  nodes: {never: [CatchLeaf]}
