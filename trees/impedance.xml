<?xml version="1.0" encoding="UTF-8"?>
<!-- Winiarski et al. (2013). Grasp the handle and move along the tool's axis, with the arm free in every other
     direction. Brake as the force rises. Open up to the angle, or close until it stops and see that it is shut. -->
<root BTCPP_format="4" main_tree_to_execute="Impedance">
  <include path="parts/find.xml"/>
  <include path="parts/grip.xml"/>
  <include path="parts/stop.xml"/>

  <BehaviorTree ID="Impedance" _tool="gripper">
    <Sequence name="open or close by impedance control">
      <Requires goal="open;close" tool="gripper"/>
      <SubTree ID="KnowHandle" handle="{handle}"/>
      <Approach/>
      <SubTree ID="GetHold"/>
      <IfThenElse name="by the goal">
        <ScriptCondition name="close it?" code="@goal == 'close'"/>
        <SubTree ID="PushShut" _autoremap="true"/>
        <SubTree ID="PullOpen" _autoremap="true"/>
      </IfThenElse>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="PullOpen">
    <Sequence name="open">
      <TryCatch name="pull, and let go if it fails">
        <Fallback name="reach the angle, or stop far enough open">
          <Parallel name="pull until stopped" success_count="1" failure_count="1">
            <SubTree ID="StopConditions"/>
            <ImpedancePull speed="{speed}" braking_force="{brake_from}" force_limit="{stop_at}"/>
          </Parallel>
          <OpenEnough/>
        </Fallback>
        <SubTree ID="LetGo"/>
      </TryCatch>
      <SubTree ID="LetGo"/>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="PushShut">
    <Sequence name="close">
      <TryCatch name="push, and let go if it fails">
        <Parallel name="push until stopped" success_count="1" failure_count="1">
          <ForceThreshold limit="{@force_limit}"/>
          <Slip/>
          <WorkspaceBoundary/>
          <RecoveryNode name="shut already, or stuck?" number_of_retries="1">
            <ImpedancePush speed="{speed}" braking_force="{brake_from}" force_limit="{stop_at}"/>
            <Sequence name="see that it moves">
              <CausedBy cause="no_motion"/>
              <ImpedancePull distance="0.05" speed="{speed}" braking_force="{brake_from}" force_limit="{stop_at}"/>
            </Sequence>
          </RecoveryNode>
        </Parallel>
        <SubTree ID="LetGo"/>
      </TryCatch>
      <ForceSuccess><EaseOff/></ForceSuccess>
      <Release/>
      <TryCatch name="feel for the leaf, and look">
        <Sequence name="is it shut?">
          <Reach standoff="0.005" speed="0.03"/>
          <Touch depth="0.06" speed="0.025"/>
          <ConfirmShut thickness="0.02"/>
        </Sequence>
        <ForceSuccess><Withdraw/></ForceSuccess>
      </TryCatch>
      <ForceSuccess><Withdraw/></ForceSuccess>
    </Sequence>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="Impedance">
      <input_port name="speed" default="0.035">m/s.</input_port>
      <input_port name="brake_from" default="10">The force from which it slows down (N).</input_port>
      <input_port name="stop_at" default="20">The force at which it stops (N).</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
