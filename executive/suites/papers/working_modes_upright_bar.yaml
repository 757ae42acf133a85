# Beyond the paper: round an upright bar the hand swivels, so the hinge must come from the handle's path alone.
version: 1
tree: working_modes
mechanism: {kind: cabinet_door, hinge: right}
expect:
  outcome: opened
  truth: {opening_deg: {min: 85}, collisions: 0, radius_error: {max: 0.1}}
sweep:
  grid:
    mechanism.width: [0.55, 0.8]
