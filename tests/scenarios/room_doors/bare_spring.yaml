# A door on a strong bare spring is measured, and kept hold of.
version: 1
mechanism: {kind: room_door, latch: latched, closer_force: 30, closer_time: 0}
robot: {start: {distance: 0.8}}
task: {goal: pass_through}
expect:
  outcome: unreachable
  reason: closer_too_fast
  truth: {collisions: 0, peak_force: {max: 80}}
sweep:
  grid: {mechanism.opens: [pull, push]}
