# Every section that version 0.1 knew.
version: 1
name: stored
seed: 4
tree: trees/open.xml
robot:
  model: robot/omni.yaml
  tool: gripper
  start: {distance: 0.9, offset: 0.05, heading_deg: 3}
mechanism:
  kind: cabinet_door
  hinge: right
  opens: pull
  width: 0.5
  mass: 6
  friction_force: 3
  breakaway_force: 8
  closer_force: 0
  latch: none
  ajar: 0
  handle: {kind: bar, orientation: vertical, height: 0.95}
task: {goal: open, handle_error: [0, 0.005, 0], angle_deg: 70, min_angle_deg: 60, min_travel: 0.3}
limits: {force: 70, time: 60}
faults: [{kind: force_spike, at_opening: 0.2}]
obstacles: [{position: [1.0, 2.0], size: [0.3, 0.3, 0.5], yaw_deg: 10}]
expect:
  outcome: opened
  reason: [angle_reached]
  estimate: {kind: revolute}
  truth: {opening_deg: {min: 60}, collisions: 0}
  nodes: {order: [Approach, Grasp, CompliantPull, Release], never: [SeatHook]}
sweep:
  random: {mechanism.width: {min: 0.45, max: 0.55}}
  seeds: 1
