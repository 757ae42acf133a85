# The experiment of Jain and Kemp (2010), by their own method: 7 doors and 3 drawers, each from 4 places of the
# base, 20 cm apart sideways and 10 cm in depth. The paper asks for 60 degrees or 30 cm.
# The doors' sizes span the paper's; the forces and heights are ours.
version: 1
tree: equilibrium_point
mechanism: {kind: cabinet_door}
expect:
  outcome: opened
  reason: angle_reached
  truth: {opening_deg: {min: 87, max: 95}, peak_force: {max: 55}, collisions: 0}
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
      drawer_1:
        mechanism: {kind: drawer, travel: 0.4, friction_force: 4, handle: {height: 0.8}}
        expect: &drawer_opens
          outcome: opened
          truth: {opening_m: {min: 0.30}, collisions: 0}
      drawer_2:
        mechanism: {kind: drawer, travel: 0.45, mass: 8, friction_force: 8, breakaway_force: 15, handle: {height: 0.6}}
        expect: *drawer_opens
      drawer_3:
        mechanism: {kind: drawer, travel: 0.5, mass: 12, friction_force: 10, breakaway_force: 5, handle: {height: 1.0}}
        expect: *drawer_opens
    base:
      best: {blackboard: {back: 0, left: 0}}
      left: {blackboard: {back: 0, left: 0.1}}
      right: {blackboard: {back: 0, left: -0.1}}
      back: {blackboard: {back: 0.1, left: 0}}
  random:
    task.handle_error.0: {min: -0.015, max: 0.015}
    task.handle_error.1: {min: -0.015, max: 0.015}
    task.handle_error.2: {min: -0.015, max: 0.015}
