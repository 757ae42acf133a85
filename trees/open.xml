<?xml version="1.0" encoding="UTF-8"?>
<!-- Drive up to the handle and get hold of it. Pull a little to learn how the mechanism moves, plan a
     path for the base, and pull until a stop condition fires. Let go, whatever came of it. -->
<root BTCPP_format="4" main_tree_to_execute="Open">
  <include path="parts/grip.xml"/>

  <BehaviorTree ID="Open">
    <Sequence name="open a door or drawer">
      <Approach/>
      <SubTree ID="GetHold" _autoremap="true"/>
      <TryCatch name="pull, and let go if it fails">
        <Fallback name="reach the angle, or stop far enough open">
          <Parallel name="pull until stopped" success_count="1" failure_count="1">
            <ForceThreshold limit="{force_limit}" margin="30" adapt_after="0.1"/>
            <Slip force="1" duration="1"/>
            <DotProduct angle_deg="{angle_deg}"/>
            <WorkspaceBoundary margin="0.04" patience="0.5"/>
            <Stall distance="0.003" duration="0.7"/>
            <TimeLimit seconds="60"/>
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
