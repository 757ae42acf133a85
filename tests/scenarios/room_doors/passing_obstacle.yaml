# Something stops the door for two seconds.
version: 1
mechanism: {kind: room_door, latch: latched, opens: push}
faults: [{kind: block, at_opening: 0.3, duration: 2}]
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
  nodes: {count: {WaitForObstacle: 1}}
