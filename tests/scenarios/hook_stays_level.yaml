# A hook that slides up its bar tilts the fitted hinge. A pull along that tilt would jam it under the bar's post.
version: 1
tree: equilibrium_point
mechanism: {kind: cabinet_door, hinge: left, width: 0.6, mass: 8, friction_force: 2, breakaway_force: 18, handle: {height: 0.9}}
task: {handle_error: [0.00068, -0.01245, -0.01079]}
expect: {outcome: opened, reason: angle_reached, truth: {late_side_force: {max: 8}}}
