# A heavy leaf with a weak closer coasts: at first it seems to stay open, and later it runs ahead of the tool.
version: 1
mechanism: {kind: room_door, latch: latched, width: 0.91, mass: 59, closer_force: 15, friction_force: 1}
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
  nodes: {order: [TurnHandle, CatchLeaf, PushLeafOpen, DriveThrough]}
