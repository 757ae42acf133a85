# The hook's way off the handle must not bend the estimate into a hinge.
mechanism: {kind: drawer}
robot: {tool: hook}
faults: [{kind: slip, at_opening: 0.15}]
expect:
  outcome: opened
  estimate: {kind: prismatic}
  nodes: {order: [SeatHook, Release, SeatHook, CompliantPull]}
