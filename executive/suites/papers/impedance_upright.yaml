# As impedance.yaml, with an upright bar and a magnet. The pull stays under 20 N, or the robot would stop.
# The peak does not always: as the bar rolls in the pads, PyBullet adds sideways spikes of up to 20 N.
version: 1
tree: impedance
mechanism: {kind: cabinet_door, width: 0.45, breakaway_force: 8}
expect:
  outcome: opened
  reason: angle_reached
  truth:
    opening_deg: {min: 88, max: 93}
    peak_speed: {max: 0.04}
    peak_force: {max: 25}
    collisions: 0
sweep:
  grid:
    mechanism.hinge: [left, right]
  sets:
    way:
      free: {faults: []}
      box: {faults: [{kind: box, mass: 3, at_opening: 0.3}]}
      block:
        faults: [{kind: block, at_opening: 0.3}]
        expect:
          outcome: blocked
          reason: [force_threshold, stall]
          truth: {opening_deg: {min: 32, max: 34}, peak_speed: {max: 0.04}, peak_force: {max: 22}}
