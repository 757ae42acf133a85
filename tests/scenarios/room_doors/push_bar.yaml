# Another maker's door, told as a bar. Its bar is one box, whose friction PyBullet reports the other way round.
version: 1
robot:
  start: {distance: 1.0, offset: 0.0}
mechanism:
  urdf: push_bar.urdf
  joint: hinge
  position: [0.0, 0.0, 0.0]
  rpy_deg: [0.0, 0.0, 0.0]
  scale: 1.0
  handle:
    kind: bar
    position: [0.04, 0.52, 1.0]
    normal: [1.0, 0.0, 0.0]
    direction: [0.0, 1.0, 0.0]
task: {goal: open}
expect:
  outcome: opened
  truth: {goal_reached: true, collisions: 0, peak_force: {max: 80}}
