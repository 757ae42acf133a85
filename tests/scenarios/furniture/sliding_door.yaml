# A hook that points left must catch the bar anew to slide it to the right.
version: 1
robot: {tool: hook}
mechanism: {kind: sliding_door, hinge: right}
expect:
  outcome: opened
  estimate: {kind: prismatic}
  truth: {collisions: 0, opening_m: {min: 0.3}}
