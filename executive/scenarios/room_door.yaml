# A latched room door that must be pulled, against a closer, and passed.
version: 1
mechanism:
  kind: room_door
  hinge: left
  opens: pull
  width: 0.9
  mass: 35
  closer_force: 20
  latch: latched
  handle: {kind: lever, height: 1.0}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
