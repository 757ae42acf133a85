# The doors of equilibrium_point.yaml with the base held still. There each reaches the goal's right angle;
# here the arm runs out of reach before it.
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
        mechanism: {kind: cabinet_door, hinge: right, width: 0.63, mass: 12, friction_force: 5, breakaway_force: 25, handle: {height: 0.95}}
      left_1:
        mechanism: {kind: cabinet_door, hinge: left, width: 0.39, friction_force: 3, breakaway_force: 10, handle: {height: 1.2}}
      left_2:
        mechanism: {kind: cabinet_door, hinge: left, width: 0.48, friction_force: 6, handle: {height: 0.7}}
      left_3:
        mechanism: {kind: cabinet_door, hinge: left, width: 0.6, mass: 8, friction_force: 2, breakaway_force: 18, handle: {height: 0.9}}
