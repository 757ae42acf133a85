# A sensor whose zero shifts would let the hook hold thin air.
mechanism: {kind: cabinet_door}
robot: {tool: hook}
faults: [{kind: force_bias, at_opening: 0.05, force: 12}]
expect: {outcome: fault, reason: force_mismatch, stop_latency: {max: 0.02}}
