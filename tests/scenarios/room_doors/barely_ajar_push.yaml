# A pull only shuts this door, and must not be taken for the way to open it.
version: 1
mechanism: {kind: room_door, latch: latched, opens: push, ajar: 0.03}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
