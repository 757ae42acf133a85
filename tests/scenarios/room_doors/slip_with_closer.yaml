# The door shuts and latches after a slip, so the robot starts over. A fault may take the force 15% over its limit.
version: 1
mechanism: {kind: room_door, latch: latched, opens: push, closer_force: 20}
faults: [{kind: slip, at_opening: 0.15}]
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 92}}
  nodes: {count: {TurnHandle: 2}}
