# A latched room door, two metres away and askew. The robot is told nothing of its handle.
version: 1
robot:
  start: {distance: 2.0, offset: 0.2, heading_deg: 12}
mechanism:
  kind: room_door
  hinge: left
  opens: pull
  mass: 35
  closer_force: 20
  latch: latched
  handle: {kind: lever, height: 1.0}
task: {goal: pass_through, find: unaided}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
