<?xml version="1.0" encoding="UTF-8"?>
<!-- Drive up to the handle and get hold of it. Pull a little to learn how the mechanism moves, plan a
     path for the base, and pull until a stop condition fires. Let go, whatever came of it. -->
<root BTCPP_format="4" main_tree_to_execute="Open">
  <include path="parts/grip.xml"/>
  <include path="parts/stop.xml"/>

  <BehaviorTree ID="Open">
    <Sequence name="open a door or drawer">
      <Approach/>
      <SubTree ID="GetHold" _autoremap="true"/>
      <TryCatch name="pull, and let go if it fails">
        <Fallback name="reach the angle, or stop far enough open">
          <Parallel name="pull until stopped" success_count="1" failure_count="1">
            <SubTree ID="StopConditions"/>
            <Sequence name="estimate, plan, pull">
              <EstimationPull/>
              <PlanBasePath/>
              <CompliantPull/>
            </Sequence>
          </Parallel>
          <OpenEnough/>
        </Fallback>
        <SubTree ID="LetGo"/>
      </TryCatch>
      <SubTree ID="LetGo"/>
    </Sequence>
  </BehaviorTree>
</root>
