# A side wall stands 0.5 m from the handle, and another 0.9 m beyond the hinge.
version: 1
mechanism: {kind: room_door, latch: latched, closer_force: 20}
obstacles:
  - {position: [1.5, -0.7], size: [3, 0.1, 2]}
  - {position: [1.5, 1.75], size: [3, 0.1, 2]}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
