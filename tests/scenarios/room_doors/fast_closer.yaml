# A door that shuts in three seconds is overtaken and braked.
version: 1
mechanism: {kind: room_door, latch: latched, mass: 35, closer_force: 20, closer_time: 3}
robot: {start: {distance: 0.8}}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
