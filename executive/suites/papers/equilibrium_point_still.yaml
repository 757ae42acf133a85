# Trials of equilibrium_point.yaml with the base held still. There every trial succeeds; here the arm runs out of
# reach. From the best place each door stops short of a right angle. The drawers, and the two widest doors from
# the side of their hinge, fail the paper's test of 30 cm or 60 degrees.
version: 1
tree: equilibrium_point
mechanism: {kind: cabinet_door}
blackboard: {base_speed: 0}
expect:
  reason: workspace_boundary
  truth: {opening_deg: {min: 25, max: 89}, collisions: 0}
sweep:
  sets:
    target:
      right_1:
        mechanism: {kind: cabinet_door, hinge: right, width: 0.38, friction_force: 2, breakaway_force: 6, handle: {height: 0.75}}
      right_2:
        mechanism: {kind: cabinet_door, hinge: right, width: 0.45, friction_force: 4, breakaway_force: 12, handle: {height: 1.05}}
      right_3:
        mechanism: {kind: cabinet_door, hinge: right, width: 0.53, friction_force: 3, handle: {height: 0.6, orientation: horizontal}}
      right_4:
        mechanism: &right_4 {kind: cabinet_door, hinge: right, width: 0.63, mass: 12, friction_force: 5, breakaway_force: 25, handle: {height: 0.95}}
      left_1:
        mechanism: {kind: cabinet_door, hinge: left, width: 0.39, friction_force: 3, breakaway_force: 10, handle: {height: 1.2}}
      left_2:
        mechanism: {kind: cabinet_door, hinge: left, width: 0.48, friction_force: 6, handle: {height: 0.7}}
      left_3:
        mechanism: &left_3 {kind: cabinet_door, hinge: left, width: 0.6, mass: 8, friction_force: 2, breakaway_force: 18, handle: {height: 0.9}}
      right_4_from_the_right:
        mechanism: *right_4
        blackboard.left: -0.1
        expect: &door_fails
          outcome: unreachable
          reason: workspace_boundary
          truth: {opening_deg: {min: 15, max: 60}, collisions: 0}
      left_3_from_the_left:
        mechanism: *left_3
        blackboard.left: 0.1
        expect: *door_fails
      drawer_1:
        mechanism: {kind: drawer, travel: 0.4, friction_force: 4, handle: {height: 0.8}}
        expect: &drawer_fails
          outcome: unreachable
          reason: workspace_boundary
          truth: {opening_m: {min: 0.15, max: 0.30}, collisions: 0}
      drawer_2:
        mechanism: {kind: drawer, travel: 0.45, mass: 8, friction_force: 8, breakaway_force: 15, handle: {height: 0.6}}
        expect: *drawer_fails
      drawer_3:
        mechanism: {kind: drawer, travel: 0.5, mass: 12, friction_force: 10, breakaway_force: 5, handle: {height: 1.0}}
        expect: *drawer_fails
