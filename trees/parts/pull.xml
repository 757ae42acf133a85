<?xml version="1.0" encoding="UTF-8"?>
<!-- Opening a door or drawer, up to where the tool still holds it. Find the handle, drive up to it and get
     hold of it. Unlatch it, pull a little to learn how it moves, plan a path for the base, and pull until a
     stop condition fires. If that is too early, recover and try again. What an earlier step has learnt is
     not tried a second time. -->
<root BTCPP_format="4">
  <include path="find.xml"/>
  <include path="grip.xml"/>
  <include path="latch.xml"/>
  <include path="stop.xml"/>
  <include path="recover.xml"/>

  <BehaviorTree ID="OpenAndHold">
    <Sequence name="get hold, and open">
      <Fallback name="have the handle">
        <Holding handle="{handle}"/>
        <Sequence name="go and get it">
          <SubTree ID="KnowHandle" handle="{handle}"/>
          <Approach handle="{handle}" hand_over="0.2"/>
          <SubTree ID="GetHold" handle="{handle}"/>
        </Sequence>
      </Fallback>
      <TryCatch name="open it, and let go if that fails">
        <RecoveryNode name="try, and recover" number_of_retries="3">
          <Sequence name="unlatch and pull">
            <Fallback name="free it">
              <NeedsNoUnlatching handle="{handle}"/>
              <SubTree ID="Unlatch" handle="{handle}"/>
            </Fallback>
            <Fallback name="reach the angle, or stop far enough open">
              <Parallel name="pull until stopped" success_count="1" failure_count="1">
                <SubTree ID="StopConditions"/>
                <Sequence name="estimate, plan, pull">
                  <Fallback name="know how it moves">
                    <Recall handle="{handle}" mechanism="{mechanism}"/>
                    <EstimationPull handle="{handle}" mechanism="{mechanism}" speed="0.13" late_speed="0.17"/>
                  </Fallback>
                  <PlanBasePath mechanism="{mechanism}" path="{path}" may_regrip="true"/>
                  <CompliantPull mechanism="{mechanism}" path="{path}" speed="0.165" turn_rate="0.4" end_blow="14"/>
                </Sequence>
              </Parallel>
              <OpenEnough/>
            </Fallback>
          </Sequence>
          <SubTree ID="Recover" handle="{handle}"/>
        </RecoveryNode>
        <SubTree ID="LetGo"/>
      </TryCatch>
    </Sequence>
  </BehaviorTree>
</root>
