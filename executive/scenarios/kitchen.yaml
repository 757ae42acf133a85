# An errand: open a drawer and a fridge, and close both.
version: 1
tree: kitchen  # Without this line, the steps run in order.
mechanisms:
  drawer: {kind: drawer, handle: {height: 0.8}}
  fridge:
    kind: cabinet_door
    width: 0.55
    mass: 12
    breakaway_force: 20
    handle: {height: 1.05}
    place: {left: 1.1}
steps:
  - {goal: open, mechanism: drawer}
  - {goal: open, mechanism: fridge}
  - {goal: close, mechanism: drawer}
  - {goal: close, mechanism: fridge}
expect:
  outcome: closed
  truth: {goal_reached: true, collisions: 0}
