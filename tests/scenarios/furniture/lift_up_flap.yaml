# A hook follows a flap that hinges at the top.
version: 1
robot: {tool: hook}
mechanism: {kind: flap, hinge: top}
expect:
  outcome: opened
  estimate: {kind: revolute}
  truth: {collisions: 0, opening_deg: {min: 80}, radius_error: {max: 0.05}}
