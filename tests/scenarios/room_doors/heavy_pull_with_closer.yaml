# A heavy leaf with a weak closer coasts ahead of the tool that props it.
version: 1
mechanism: {kind: room_door, latch: latched, hinge: right, width: 0.98, mass: 58, closer_force: 14}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
  nodes: {order: [TurnHandle, CatchLeaf, PushLeafOpen, DriveThrough]}
