<?xml version="1.0" encoding="UTF-8"?>
<!-- Run this in a Parallel beside a pull. It succeeds at the goal's angle, and fails for any other stop. -->
<root BTCPP_format="4">
  <BehaviorTree ID="StopConditions">
    <Parallel name="the first to fire" success_count="1" failure_count="1">
      <ForceThreshold limit="{@force_limit}" margin="{force_margin}" adapt_after="0.1"/>
      <Slip force="1" duration="1"/>
      <DotProduct angle_deg="{@angle_deg}"/>
      <WorkspaceBoundary margin="0.04" patience="0.5" _skipIf="watches_joints"/>
      <Stall distance="0.003" duration="{stall_time}"/>
      <TimeLimit seconds="{@time_limit}"/>
    </Parallel>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="StopConditions">
      <input_port name="force_margin" default="30">By how much the force may rise once the mechanism moves (N).</input_port>
      <input_port name="stall_time" default="0.7">How long the handle may stand still (s).</input_port>
      <input_port name="watches_joints" default="false">The tree has JointLimits in place of the workspace's edge.</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
