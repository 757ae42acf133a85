# 120 random cabinet doors and drawers, found by a click from afar and askew.
version: 1
name: sight_click_furniture
mechanism: {kind: cabinet_door}
task: {find: click}
expect:
  outcome: opened
  truth: {goal_reached: true, collisions: 0, peak_force: {max: 80}}
sweep:
  seeds: 60
  min_success_rate: 0.95
  grid:
    mechanism.kind: [cabinet_door, drawer]
  random:
    mechanism.hinge: [left, right]
    mechanism.width: {min: 0.3, max: 0.7}
    mechanism.friction_force: {min: 1, max: 10}
    mechanism.breakaway_force: {min: 0, max: 25}
    mechanism.handle.kind: [bar, bar, bar, knob, recessed]
    mechanism.handle.height: {min: 0.5, max: 1.3}
    robot.start.distance: {min: 1.5, max: 2.5}
    robot.start.offset: {min: -0.3, max: 0.3}
    robot.start.heading_deg: {min: -20, max: 20}
