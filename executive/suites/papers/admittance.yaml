# The experiment of Lutscher et al. (2010): 20 runs each on a cupboard, a drawer and a microwave. The first pull
# points 45 degrees downwards, and speed and window are drawn for each run. The sizes are ours.
version: 1
tree: admittance
mechanism: {kind: cabinet_door}
blackboard: {down_deg: 45}
expect:
  outcome: opened
  truth: {opening_deg: {min: 85}, late_side_force: {max: 3}, collisions: 0}
sweep:
  sets:
    target:
      cupboard: {mechanism: {kind: cabinet_door, hinge: right, width: 0.4, breakaway_force: 20}}
      microwave: {mechanism: {kind: cabinet_door, hinge: left, width: 0.35, mass: 2, breakaway_force: 15}}
      drawer:
        mechanism: {kind: drawer, travel: 0.35, breakaway_force: 20}
        expect: {outcome: opened, truth: {opening_m: {min: 0.33}, late_side_force: {max: 3}, collisions: 0}}
  random:
    blackboard.speed: {min: 0.01, max: 0.05}
    blackboard.window: {min: 0.3, max: 1.0}
  seeds: 20
