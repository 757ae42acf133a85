<?xml version="1.0" encoding="UTF-8"?>
<!-- With the handle held: turn it if it turns, and find which way the mechanism gives.
     A latched door that gives neither way is locked. Anything else is left to the full pull. -->
<root BTCPP_format="4">
  <include path="grip.xml"/>

  <BehaviorTree ID="Unlatch">
    <Parallel name="unlatch gently" success_count="1" failure_count="1">
      <ForceThreshold limit="{@force_limit}" margin="{@force_limit}"/>
      <Sequence name="look, turn, try">
        <SightWall/>
        <Fallback name="turn it only if need be">
          <Sequence name="most knobs just pull">
            <HandleIs kind="knob"/>
            <TryWay/>
          </Sequence>
          <IfThenElse name="does the handle turn?">
            <TurnHandle _failureIf="@tool == 'hook'"/>
            <SubTree ID="FreeTheBolt"/>
            <ForceSuccess><SubTree ID="TryEachWay"/></ForceSuccess>
          </IfThenElse>
        </Fallback>
        <LeanFromJamb/>
      </Sequence>
    </Parallel>
  </BehaviorTree>

  <BehaviorTree ID="FreeTheBolt">
    <Sequence name="free the bolt">
      <TryCatch name="try both ways">
        <Fallback name="pull or push?">
          <TryWay way="pull" force="51" speed="0.14" distance="0.025"/>
          <TryWay way="push" force="51" speed="0.14" distance="0.025"/>
        </Fallback>
        <ReturnHandle/>
      </TryCatch>
      <ReturnHandle/>
    </Sequence>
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
