# A locked door is tried both ways, gently, and let go.
version: 1
mechanism: {kind: room_door, latch: locked, opens: push, closer_force: 35}
task: {goal: pass_through}
expect:
  outcome: locked
  truth: {collisions: 0, peak_force: {max: 60}}
  nodes: {order: [TurnHandle, TryWay, ReturnHandle, Release, Withdraw], never: [EstimationPull]}
