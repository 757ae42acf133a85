# Closing by the same law. What an obstacle keeps 2 cm from shut must not be called closed.
version: 1
tree: impedance
task: {goal: close}
mechanism: {kind: cabinet_door}
expect:
  outcome: closed
  truth: {goal_reached: true, peak_force: {max: 25}, collisions: 0}
sweep:
  sets:
    target:
      left: {mechanism: {kind: cabinet_door, hinge: left, ajar: 0.82, width: 0.35}}
      right: {mechanism: {kind: cabinet_door, hinge: right, breakaway_force: 8}}
      drawer: {mechanism: {kind: drawer}}
      shut_already: {mechanism.ajar: 0}
      obstructed:
        mechanism.ajar: 0.25
        faults: [{kind: block, at_opening: 0.026}]
        expect: {outcome: blocked, reason: not_shut, truth: {goal_reached: false, peak_force: {max: 25}}}
  random:
    task.handle_error.0: {min: -0.01, max: 0.01}
    task.handle_error.1: {min: -0.01, max: 0.01}
