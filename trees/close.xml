<?xml version="1.0" encoding="UTF-8"?>
<!-- Shuts a door or drawer. A door with a closer is watched until it has shut. Anything else is taken by
     its handle and moved back until it stops. The stop is its frame if it lies where the mechanism was
     found, or else if the scanner shows the leaf against its wall or front. -->
<root BTCPP_format="4" main_tree_to_execute="Close">
  <include path="parts/find.xml"/>
  <include path="parts/grip.xml"/>

  <BehaviorTree ID="Close">
    <Step goal="close" handle="{handle}">
      <Fallback name="by its closer, or by hand">
        <Sequence name="leave it to the closer">
          <ShutsByItself handle="{handle}"/>
          <SeeShut handle="{handle}" timeout="20"/>
        </Sequence>
        <Sequence name="shut it by hand">
          <RecoveryNode name="try, and grip again" number_of_retries="2">
            <SubTree ID="MoveToFrame" handle="{handle}"/>
            <Sequence name="after a slip">
              <CausedBy cause="slip"/>
              <FindLeaf handle="{handle}"/>
              <SubTree ID="LookAgain" handle="{handle}"/>
            </Sequence>
          </RecoveryNode>
          <SubTree ID="CheckShut" handle="{handle}"/>
        </Sequence>
      </Fallback>
    </Step>
  </BehaviorTree>

  <BehaviorTree ID="MoveToFrame">
    <Sequence name="get hold, and move it back">
      <SubTree ID="KnowHandle" handle="{handle}"/>
      <PlanClosing handle="{handle}" path="{path}"/>
      <Fallback name="have the handle">
        <Holding handle="{handle}"/>
        <Sequence name="go and get it">
          <ApproachPath handle="{handle}" path="{path}"/>
          <SubTree ID="GetHold" handle="{handle}"/>
        </Sequence>
      </Fallback>
      <TryCatch name="push, and let go if that fails">
        <Parallel name="push until it stops" success_count="1" failure_count="1">
          <ForceThreshold limit="{@force_limit}"/>
          <Slip/>
          <CompliantClose handle="{handle}" path="{path}"/>
        </Parallel>
        <SubTree ID="LetGo"/>
      </TryCatch>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="CheckShut">
    <IfThenElse name="is it where it was found?">
      <FeelShut handle="{handle}"/>
      <SubTree ID="LeaveShut"/>
      <IfThenElse name="look instead">
        <IsRoomDoor handle="{handle}"/>
        <Sequence name="against the wall">
          <SubTree ID="LeaveShut"/>
          <SeeShut handle="{handle}"/>
        </Sequence>
        <Sequence name="against the front below it">
          <ForceSuccess><EaseOff/></ForceSuccess>
          <Release/>
          <TryCatch name="feel for the leaf, and look">
            <Sequence name="is it shut?">
              <IfThenElse name="by the tool fitted">
                <ScriptCondition name="is it a hook?" code="@tool == 'hook'"/>
                <Reach standoff="0.01" beside="0.045" speed="0.05"/>
                <Reach standoff="0.005" speed="0.03"/>
              </IfThenElse>
              <Touch depth="0.06" speed="0.025"/>
              <ConfirmShut/>
            </Sequence>
            <ForceSuccess><Withdraw/></ForceSuccess>
          </TryCatch>
          <Withdraw/>
        </Sequence>
      </IfThenElse>
    </IfThenElse>
  </BehaviorTree>

  <!-- It fails if the tool is still caught, since that may have drawn the mechanism open again. -->
  <BehaviorTree ID="LeaveShut">
    <Sequence name="let go">
      <ForceSuccess><EaseOff/></ForceSuccess>
      <Release/>
      <Withdraw/>
    </Sequence>
  </BehaviorTree>
</root>
