# A door that the force limit is too low to try properly is not called locked.
version: 1
mechanism: {kind: room_door, latch: latched, closer_force: 28}
robot: {start: {distance: 0.8}}
limits: {force: 30}
expect:
  outcome: blocked
  truth: {peak_force: {max: 30}}
