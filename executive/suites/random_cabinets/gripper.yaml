# 100 random cabinet doors and drawers by gripper, of which 95 must open within all the bounds.
version: 1
name: random_cabinets_gripper
robot: {tool: gripper}
mechanism: {kind: cabinet_door}
expect:
  outcome: opened
  truth: {collisions: 0, excess_force: {max: 20}}
sweep:
  seeds: 100
  min_success_rate: 0.95
  sets:
    target:
      left_door: &door
        mechanism.hinge: left
        expect.truth.opening_deg: {min: 80}
        expect.truth.radius_error: {max: 0.05}
      right_door: {<<: *door, mechanism.hinge: right}
      drawer:
        mechanism.kind: drawer
        expect.estimate.kind: prismatic
        expect.truth.opening_m: {min: 0.30}
  random:
    target: [left_door, right_door, drawer]
    mechanism.width: {min: 0.3, max: 0.7}
    mechanism.handle.height: {min: 0.5, max: 1.3}
    mechanism.friction_force: {min: 1, max: 10}
    mechanism.breakaway_force: {min: 0, max: 25}
    robot.start.distance: {min: 0.95, max: 1.05}
    robot.start.offset: {min: -0.1, max: 0.1}
    task.handle_error.0: {min: -0.015, max: 0.015}
    task.handle_error.1: {min: -0.015, max: 0.015}
    task.handle_error.2: {min: -0.015, max: 0.015}
