<?xml version="1.0" encoding="UTF-8"?>
<!-- Winiarski et al. (2013). Grasp the handle and pull along the tool's axis, with the arm free in every other
     direction. Brake as the force rises, and stop at the angle or at 20 N. -->
<root BTCPP_format="4" main_tree_to_execute="Impedance">
  <include path="parts/grip.xml"/>
  <include path="parts/stop.xml"/>

  <BehaviorTree ID="Impedance" _tool="gripper">
    <Sequence name="open by impedance control">
      <Requires goal="open" tool="gripper"/>
      <Approach/>
      <SubTree ID="GetHold" _autoremap="true"/>
      <TryCatch name="pull, and let go if it fails">
        <Fallback name="reach the angle, or stop far enough open">
          <Parallel name="pull until stopped" success_count="1" failure_count="1">
            <SubTree ID="StopConditions"/>
            <ImpedancePull speed="{speed}"/>
          </Parallel>
          <OpenEnough/>
        </Fallback>
        <SubTree ID="LetGo"/>
      </TryCatch>
      <SubTree ID="LetGo"/>
    </Sequence>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="Impedance">
      <input_port name="speed" default="0.035">m/s.</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
