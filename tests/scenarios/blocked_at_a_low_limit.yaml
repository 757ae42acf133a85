# A firm grasp hits a rigid obstacle hardest, and must stay within 15% of the limit all the same.
mechanism: {kind: cabinet_door, width: 0.35, friction_force: 5}
robot: {tool: gripper}
limits: {force: 30}
faults: [{kind: block, at_opening: 0.07}]
expect:
  outcome: blocked
  stop_latency: {max: 0.02}
  truth: {peak_force: {max: 34.5}}
  nodes: {count: {WaitForObstacle: 1}, never: [CompliantPull]}
