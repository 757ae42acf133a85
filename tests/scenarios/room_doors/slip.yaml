# After a slip the robot grips again, and goes on from where the door is.
version: 1
mechanism: {kind: room_door, latch: latched, hinge: right}
faults: [{kind: slip, at_opening: 0.3}]
task: {goal: pass_through}
expect:
  outcome: passed_through
  truth: {passed_through: true, collisions: 0, peak_force: {max: 80}}
  nodes: {count: {Grasp: {min: 2}}, ran: [FindLeaf]}
