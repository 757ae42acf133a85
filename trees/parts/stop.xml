<?xml version="1.0" encoding="UTF-8"?>
<!-- Run this in a Parallel beside a pull. It succeeds at the goal's angle, and fails for any other stop. -->
<root BTCPP_format="4">
  <BehaviorTree ID="StopConditions">
    <Parallel name="the first to fire" success_count="1" failure_count="1">
      <ForceThreshold limit="{@force_limit}" margin="30" adapt_after="0.1"/>
      <Slip force="1" duration="1"/>
      <DotProduct angle_deg="{@angle_deg}"/>
      <WorkspaceBoundary margin="{workspace_margin}" patience="0.5"/>
      <Stall distance="0.003" duration="0.7"/>
      <TimeLimit seconds="{@time_limit}"/>
    </Parallel>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="StopConditions">
      <input_port name="workspace_margin" default="0.04">How near to the edge of the arm's reach counts as at it (m).</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
