# A cupboard leaves no way round the leaf of a self-closing door, so the robot keeps hold of it.
version: 1
mechanism: {kind: room_door, latch: latched, closer_force: 20}
obstacles: [{position: [1.6, 0.3], size: [0.6, 1.2, 1.8]}]
robot: {start: {distance: 0.9}}
task: {goal: pass_through}
expect:
  outcome: unreachable
  truth: {collisions: 0, passed_through: false}
  nodes: {never: [Release]}
