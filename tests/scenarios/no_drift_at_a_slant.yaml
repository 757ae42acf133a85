# The base ends beside the cabinet, whose front it then scans at a slant. That is no drift.
tree: working_modes
mechanism: {kind: cabinet_door, breakaway_force: 8}
expect: {outcome: opened}
