<?xml version="1.0" encoding="UTF-8"?>
<!-- Jain and Kemp (2010). Get hold of the handle, and step the springs' equilibrium point along the fitted
     tangent until a stop condition fires. Nothing is planned: the workspace boundary repels the base. -->
<root BTCPP_format="4" main_tree_to_execute="EquilibriumPoint">
  <include path="parts/find.xml"/>
  <include path="parts/grip.xml"/>
  <include path="parts/stop.xml"/>

  <BehaviorTree ID="EquilibriumPoint" _tool="hook">
    <Sequence name="open by equilibrium point control">
      <Requires goal="open"/>
      <SubTree ID="KnowHandle" handle="{handle}"/>
      <Approach/>
      <StandOff back="{back}" left="{left}"/>
      <SubTree ID="GetHold"/>
      <TryCatch name="pull, and let go if it fails">
        <Fallback name="reach the angle, or stop far enough open">
          <Parallel name="pull until stopped" success_count="1" failure_count="1">
            <SubTree ID="StopConditions"/>
            <EquilibriumPointPull step="0.01" base_speed="{base_speed}" stiffness="{stiffness}"/>
          </Parallel>
          <OpenEnough/>
        </Fallback>
        <SubTree ID="LetGo"/>
      </TryCatch>
      <SubTree ID="LetGo"/>
    </Sequence>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="EquilibriumPoint">
      <input_port name="base_speed" default="0.15">0 holds the base still (m/s).</input_port>
      <input_port name="stiffness" default="">Of the first joints, where softer than the robot's own; the paper has 20;50;15;25;2.5 (Nm/rad).</input_port>
      <input_port name="back" default="0">How far behind the best place the base stands at first (m).</input_port>
      <input_port name="left" default="0">How far to the left of it (m).</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
