# The scanner sees the carcass under the open door, and must not take it for a door that has shut.
mechanism: {kind: cabinet_door, width: 0.68}
robot: {tool: gripper}
faults: [{kind: slip, at_opening: 0.27}]
expect:
  outcome: opened
  truth: {opening_deg: {min: 80}, peak_force: {max: 30}, collisions: 0}
  nodes: {count: {Grasp: 2}}
