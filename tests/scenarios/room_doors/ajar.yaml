# The opening of a door that stands ajar is counted from the wall.
version: 1
mechanism: {kind: room_door, latch: latched, ajar: 0.25}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
