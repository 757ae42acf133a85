# Figures 6 and 7 of Lutscher et al. (2010). A drawer with a 20 N catch is pulled 45 degrees off its line.
# The side force built up until then stays, unless the spring is projected on the direction of motion.
version: 1
tree: admittance
mechanism: {kind: drawer, travel: 0.35, breakaway_force: 20}
blackboard: {down_deg: 45, speed: 0.03}
sweep:
  sets:
    projection:
      without:
        blackboard.projection: false
        expect: {outcome: opened, truth: {late_side_force: {min: 16, max: 24}}}
      with:
        blackboard.projection: true
        expect: {outcome: opened, truth: {late_side_force: {max: 3}}}
