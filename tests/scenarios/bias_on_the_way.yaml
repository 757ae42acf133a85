# A zero that jumps while the base drives feels like an obstacle, and must not be reported as one.
mechanism: {kind: drawer}
faults: [{kind: force_bias, at_time: 0.5, force: 29}]
expect: {outcome: fault, reason: force_mismatch}
