<?xml version="1.0" encoding="UTF-8"?>
<!-- Getting hold of a handle with whichever tool is fitted, and letting it go. -->
<root BTCPP_format="4">
  <!-- After a miss, back away and try the next guess. -->
  <BehaviorTree ID="GetHold">
    <RetryUntilSuccessful name="try round the handle" num_attempts="6">
      <TryCatch name="catch it, or back away">
        <IfThenElse name="by the tool fitted">
          <ScriptCondition name="is it a hook?" code="@tool == 'hook'"/>
          <Sequence name="hook">
            <Reach beside="0.045"/>
            <Touch depth="0.06"/>
            <SlideToHandle min_press="1" max_press="3"/>
            <SeatHook/>
          </Sequence>
          <Sequence name="grasp">
            <Reach/>
            <Touch depth="0.02" must_touch="false"/>
            <Grasp/>
          </Sequence>
        </IfThenElse>
        <Sequence name="back away">
          <AimElsewhere/>
          <Release/>
          <ForceSuccess><Withdraw/></ForceSuccess>
        </Sequence>
      </TryCatch>
    </RetryUntilSuccessful>
  </BehaviorTree>

  <!-- A mechanism that would shut by itself is kept hold of. -->
  <BehaviorTree ID="LetGo">
    <ForceSuccess>
      <Sequence name="let go, unless it would shut">
        <EaseOff/>
        <Release/>
        <Withdraw/>
      </Sequence>
    </ForceSuccess>
  </BehaviorTree>
</root>
