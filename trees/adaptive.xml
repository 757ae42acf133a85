<?xml version="1.0" encoding="UTF-8"?>
<!-- Adaptive force and velocity control (Karayiannidis et al., as tested by Fahlén and Sunesson 2012).
     Grasp the handle, guess where the hinge is, and pull along that guess's tangent while the radial
     force corrects it. The guess may be on the wrong side, and the door may be a drawer. -->
<root BTCPP_format="4" main_tree_to_execute="Adaptive">
  <include path="parts/find.xml"/>
  <include path="parts/grip.xml"/>
  <include path="parts/stop.xml"/>

  <BehaviorTree ID="Adaptive" _tool="gripper">
    <Sequence name="open from a guess of the hinge">
      <Requires goal="open" tool="gripper"/>
      <SubTree ID="KnowHandle" handle="{handle}"/>
      <Approach/>
      <SubTree ID="GetHold" _autoremap="true"/>
      <TryCatch name="pull, and let go if it fails">
        <Fallback name="reach the angle, or stop far enough open">
          <Parallel name="pull until stopped" success_count="1" failure_count="1">
            <SubTree ID="StopConditions"/>
            <AdaptivePull hinge_left="{hinge_left}" hinge_out="{hinge_out}" speed="{speed}"/>
          </Parallel>
          <OpenEnough/>
        </Fallback>
        <SubTree ID="LetGo"/>
      </TryCatch>
      <SubTree ID="LetGo"/>
    </Sequence>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="Adaptive">
      <input_port name="hinge_left" default="0.4">The guess, left of the handle; right is negative (m).</input_port>
      <input_port name="hinge_out" default="0">The guess, out of the surface from the handle (m).</input_port>
      <input_port name="speed" default="0.05">Along the estimated tangent (m/s).</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
