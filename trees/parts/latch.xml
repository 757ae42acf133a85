<?xml version="1.0" encoding="UTF-8"?>
<!-- With the handle held: find which way the mechanism gives, and turn the handle if it must be turned.
     The kind of handle only decides what is tried first. A door that gives to nothing fails with what the
     evidence shows. Furniture that does not give is left to the full pull. -->
<root BTCPP_format="4">
  <include path="grip.xml"/>

  <BehaviorTree ID="Unlatch">
    <Parallel name="unlatch gently" success_count="1" failure_count="1">
      <ForceThreshold limit="{@force_limit}" margin="{@force_limit}"/>
      <Sequence name="look, try, turn">
        <SightWall/>
        <Fallback name="the likeliest first">
          <IsUnlatched/>
          <Sequence name="a knob on furniture just pulls">
            <HandleIs kind="knob"/>
            <Inverter><MayBeLatched/></Inverter>
            <TryWay/>
          </Sequence>
          <Sequence name="press a push bar">
            <HandleIs kind="push_bar"/>
            <TryWay way="push" firmness="utmost" speed="0.14"/>
          </Sequence>
          <Sequence name="a bar has no latch">
            <HandleIs kind="bar;recessed" _successIf="@tool == 'hook'"/>
            <IfThenElse name="is it on a room door?">
              <MayBeLatched/>
              <SubTree ID="PullOrPush"/>
              <SubTree ID="TryEachWay"/>
            </IfThenElse>
          </Sequence>
          <IfThenElse name="by the wrist" _failureIf="@tool == 'hook'">
            <Sequence name="a lever, and no roll?">
              <HandleIs kind="lever"/>
              <Inverter><CanRoll/></Inverter>
            </Sequence>
            <PressLever/>
            <SubTree ID="WorkTheLatch"/>
          </IfThenElse>
          <Sequence name="it does not turn">
            <CausedBy cause="locked;blocked"/>
            <Inverter><HasTurned/></Inverter>
            <IfThenElse name="could it be locked?">
              <MayBeLatched/>
              <SubTree ID="TryHard"/>
              <ForceSuccess><SubTree ID="TryEachWay" _skipIf="@tool == 'hook'"/></ForceSuccess>
            </IfThenElse>
          </Sequence>
        </Fallback>
        <LeanFromJamb/>
      </Sequence>
    </Parallel>
  </BehaviorTree>

  <!-- The leaf is tried even if no stop was felt, since the bolt may be clear all the same. -->
  <BehaviorTree ID="WorkTheLatch">
    <RecoveryNode name="with each useful grip" number_of_retries="5">
      <Sequence name="turn, and try">
        <ForceSuccess><TurnHandle rate="1.5" any_kind="true" hold_on="true"/></ForceSuccess>
        <SubTree ID="FreeTheBolt"/>
      </Sequence>
      <ShiftGrip/>
    </RecoveryNode>
  </BehaviorTree>

  <BehaviorTree ID="FreeTheBolt">
    <Sequence name="free the bolt">
      <TryCatch name="try both ways">
        <SubTree ID="PullOrPush"/>
        <ReturnHandle/>
      </TryCatch>
      <Fallback name="let it back, if it will come">
        <RecoveryNode name="farther on if it jams" number_of_retries="1">
          <ReturnHandle/>
          <Sequence name="go farther">
            <CausedBy cause="handle_jammed"/>
            <ForceSuccess><SubTree ID="PullOrPush"/></ForceSuccess>
          </Sequence>
        </RecoveryNode>
        <Sequence name="the door is free all the same">
          <CausedBy cause="handle_jammed"/>
          <LeaveTurned/>
        </Sequence>
      </Fallback>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="PullOrPush">
    <Fallback name="pull or push?">
      <Sequence name="push first">
        <LooksPushed/>
        <TryWay way="push" firmness="latch" speed="0.14"/>
      </Sequence>
      <TryWay way="pull" firmness="latch" speed="0.14"/>
      <TryWay way="push" firmness="latch" speed="0.14"/>
    </Fallback>
  </BehaviorTree>

  <BehaviorTree ID="TryHard">
    <Fallback name="aside, then with all the force allowed">
      <TryWay way="left" speed="0.14"/>
      <TryWay way="right" speed="0.14"/>
      <TryWay way="pull" firmness="utmost" speed="0.1"/>
      <TryWay way="push" firmness="utmost" speed="0.1"/>
    </Fallback>
  </BehaviorTree>

  <BehaviorTree ID="TryEachWay">
    <Fallback name="which way does it give?">
      <TryWay way="pull"/>
      <TryWay way="push" speed="0.1"/>
      <TryWay way="left" speed="0.14"/>
      <TryWay way="right" speed="0.14"/>
      <Sequence name="hook it from the other side">
        <HookedSideways/>
        <AimElsewhere/>
        <Release/>
        <ForceSuccess><Withdraw/></ForceSuccess>
        <SubTree ID="GetHold"/>
        <TryWay way="right" speed="0.14"/>
      </Sequence>
    </Fallback>
  </BehaviorTree>
</root>
