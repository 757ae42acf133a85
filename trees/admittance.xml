<?xml version="1.0" encoding="UTF-8"?>
<!-- Lutscher et al. (2010). Grasp the handle and pull roughly outwards. Give way to what the wrist feels, and
     go on in the direction in which the tool has lately moved, until a stop condition fires. -->
<root BTCPP_format="4" main_tree_to_execute="Admittance">
  <include path="parts/find.xml"/>
  <include path="parts/grip.xml"/>
  <include path="parts/stop.xml"/>

  <BehaviorTree ID="Admittance" _tool="gripper">
    <Sequence name="open by admittance control">
      <Requires goal="open" tool="gripper"/>
      <SubTree ID="KnowHandle" handle="{handle}"/>
      <Approach/>
      <SubTree ID="GetHold"/>
      <TryCatch name="pull, and let go if it fails">
        <Fallback name="reach the angle, or stop far enough open">
          <Parallel name="pull until stopped" success_count="1" failure_count="1">
            <SubTree ID="StopConditions"/>
            <AdmittancePull speed="{speed}" window="{window}" projection="{projection}"
                            down_deg="{down_deg}" left_deg="{left_deg}"/>
          </Parallel>
          <OpenEnough/>
        </Fallback>
        <SubTree ID="LetGo"/>
      </TryCatch>
      <SubTree ID="LetGo"/>
    </Sequence>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="Admittance">
      <input_port name="speed" default="0.05">m/s.</input_port>
      <input_port name="window" default="0.5">Over which the velocity is averaged (s).</input_port>
      <input_port name="projection" default="true">Whether the spring acts along the motion only.</input_port>
      <input_port name="down_deg" default="0">How far downwards the first pull points.</input_port>
      <input_port name="left_deg" default="0">How far to the left it points.</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
