# Fahlén and Sunesson (2012) on their own planar model, from a guess of the hinge that is 0.2 m off.
# With their gains the door opens, but the radial force is some 20 times its target of 0.5 N and the estimate
# does not converge. With Unlatch's it does, whichever way the guess is off. The cabinet plays no part.
version: 1
tree: adaptive_planar.xml
mechanism: {kind: cabinet_door}
expect:
  outcome: done
  figures:
    planar_opening_deg: {min: 60}
    planar_peak_radial_force: {max: 3.5}
    planar_radial_force_error: {max: 0.05}
    planar_direction_error_deg: {max: 1.5}
sweep:
  sets:
    case:
      thesis:
        blackboard: {gains: thesis, radius_error: -0.2}
        expect:
          outcome: failed
          reason: no_convergence
          figures:
            planar_opening_deg: {min: 60}
            planar_peak_radial_force: {min: 8, max: 14}
            planar_radial_force_error: {min: 3}
            planar_direction_error_deg: {min: 15}
      too_near: {blackboard: {radius_error: -0.2}}
      too_far: {blackboard: {radius_error: 0.2}}
      in_front: {blackboard: {depth_error: 0.2}}
      behind: {blackboard: {depth_error: -0.2}}
