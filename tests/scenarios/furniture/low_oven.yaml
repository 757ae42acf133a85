# The flap ends near the floor, where the wrist has little travel left.
version: 1
mechanism: {kind: flap, width: 0.55, breakaway_force: 14, handle: {height: 0.62}}
expect:
  outcome: opened
  estimate: {kind: revolute}
  truth: {collisions: 0, opening_deg: {min: 80}, excess_force: {max: 20}}
