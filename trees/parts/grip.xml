<?xml version="1.0" encoding="UTF-8"?>
<!-- Getting hold of a handle with whichever tool is fitted, and letting it go. -->
<root BTCPP_format="4">
  <!-- After a miss, back away and try the next guess. -->
  <BehaviorTree ID="GetHold">
    <RetryUntilSuccessful name="try round the handle" num_attempts="8">
      <TryCatch name="catch it, or back away">
        <SightFront/>
        <IfThenElse name="by the tool fitted">
          <ScriptCondition name="is it a hook?" code="@tool == 'hook'"/>
          <SubTree ID="HookIt"/>
          <SubTree ID="GraspIt"/>
        </IfThenElse>
        <Sequence name="back away">
          <AimElsewhere/>
          <Release/>
          <ForceSuccess><Withdraw distance="0.12" speed="0.2"/></ForceSuccess>
        </Sequence>
      </TryCatch>
    </RetryUntilSuccessful>
  </BehaviorTree>

  <!-- Along the surface where there is one, else through the air. A light sliding door goes along with
       a hook that rubs on it, so an upright bar that was not felt gets a second look. -->
  <BehaviorTree ID="HookIt">
    <Sequence name="hook">
      <Reach standoff="0.05" beside="0.045"/>
      <IfThenElse name="is there a surface?">
        <Touch depth="0.06" brisk_speed="0.12"/>
        <Fallback name="feel for the handle">
          <SlideToHandle min_press="1" max_press="3"/>
          <Sequence name="again, without rubbing">
            <HookedSideways/>
            <SlideBack beside="0.045"/>
            <SweepToHandle depth="0.06"/>
            <Touch name="brake the door" depth="0.06"/>
          </Sequence>
        </Fallback>
        <SweepToHandle/>
      </IfThenElse>
      <SeatHook/>
    </Sequence>
  </BehaviorTree>

  <BehaviorTree ID="GraspIt">
    <Sequence name="grasp">
      <Reach standoff="0.065"/>
      <Touch depth="0.045" deeper="0.015" must_touch="false" speed="0.045" brisk_speed="0.14"/>
      <CentreOnHandle/>
      <Grasp back_off="0"/>
    </Sequence>
  </BehaviorTree>

  <!-- A mechanism that would shut by itself is kept hold of. -->
  <BehaviorTree ID="LetGo">
    <ForceSuccess>
      <Sequence name="let go, unless it would shut">
        <EaseOff/>
        <Release/>
        <Withdraw speed="0.33"/>
      </Sequence>
    </ForceSuccess>
  </BehaviorTree>
</root>
