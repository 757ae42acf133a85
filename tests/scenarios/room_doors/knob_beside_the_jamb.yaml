# A knob is so near to the jamb of a pushed door that the wrist must lean away.
version: 1
mechanism: {kind: room_door, latch: latched, opens: push, width: 0.96, mass: 59, closer_force: 33, handle: {kind: knob}}
task: {goal: pass_through, handle_error: [0.01, -0.012, 0.02]}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
  nodes: {order: [TurnHandle, LeanFromJamb, StepRound, LetSwing]}
