# A hook takes up its slack gently, and meets the end stop gently.
version: 1
robot: {tool: hook}
mechanism: {kind: drawer, mass: 12, friction_force: 10, breakaway_force: 5}
expect:
  outcome: opened
  estimate: {kind: prismatic}
  truth: {collisions: 0, opening_m: {min: 0.3}, excess_force: {max: 20}}
