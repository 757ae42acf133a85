# 20 errands with two cabinet doors or drawers, by hook.
version: 1
name: errands_hook
seed: 100
robot: {tool: hook}
limits: {time: 240}
mechanisms:
  a: {kind: drawer}
  b: {kind: drawer, place: {left: 1.4}}
steps:
  - &open_a {goal: open, mechanism: a}
  - &open_b {goal: open, mechanism: b}
  - &close_a {goal: close, mechanism: a}
  - &close_b {goal: close, mechanism: b}
expect:
  outcome: closed
  truth: {goal_reached: true, collisions: 0, self_collisions: 0, peak_force: {max: 80}}
sweep:
  seeds: 20
  min_success_rate: 0.95
  sets:
    kind_a:
      left_door: {mechanisms.a.kind: cabinet_door, mechanisms.a.hinge: left}
      right_door: {mechanisms.a.kind: cabinet_door, mechanisms.a.hinge: right}
      drawer: {mechanisms.a.kind: drawer}
    kind_b:
      left_door: {mechanisms.b.kind: cabinet_door, mechanisms.b.hinge: left}
      right_door: {mechanisms.b.kind: cabinet_door, mechanisms.b.hinge: right}
      drawer: {mechanisms.b.kind: drawer}
    order:
      same_order: {steps: [*open_a, *open_b, *close_a, *close_b]}
      reversed: {steps: [*open_a, *open_b, *close_b, *close_a]}
      second_first: {steps: [*open_b, *open_a, *close_b, *close_a]}
      in_turn: {steps: [*open_a, *close_a, *open_b, *close_b]}
      again: {steps: [*open_a, *close_a, *open_b, *open_a, *close_b, *close_a]}
    layout:
      left: {mechanisms.b.place: {left: 1.4}}
      right: {mechanisms.b.place: {left: -1.4}}
      left_wall: {mechanisms.b.place: {out: 1.3, left: 1.6, yaw_deg: 90}}
      opposite: {mechanisms.b.place: {out: 2.6, left: -0.4, yaw_deg: 180}}
  random:
    kind_a: [left_door, right_door, drawer]
    kind_b: [left_door, right_door, drawer]
    order: [same_order, reversed, second_first, in_turn, again]
    layout: [left, right, left_wall, opposite]
    mechanisms.a.width: {min: 0.35, max: 0.65}
    mechanisms.a.handle.height: {min: 0.55, max: 1.2}
    mechanisms.a.friction_force: {min: 1, max: 10}
    mechanisms.a.breakaway_force: {min: 0, max: 25}
    mechanisms.b.width: {min: 0.35, max: 0.65}
    mechanisms.b.handle.height: {min: 0.55, max: 1.2}
    mechanisms.b.friction_force: {min: 1, max: 10}
    mechanisms.b.breakaway_force: {min: 0, max: 25}
    robot.start.offset: {min: -0.1, max: 0.1}
    task.handle_error.0: {min: -0.015, max: 0.015}
    task.handle_error.1: {min: -0.015, max: 0.015}
    task.handle_error.2: {min: -0.015, max: 0.015}
