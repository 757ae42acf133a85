<?xml version="1.0" encoding="UTF-8"?>
<!-- The default: opens a door or drawer that it has never seen, and goes through if that is the goal.
     Drive up to the handle and get hold of it. Unlatch it, pull a little to learn how it moves, plan a
     path for the base, and pull until a stop condition fires. If that is too early, recover and try
     again. Then go through, or let go. -->
<root BTCPP_format="4" main_tree_to_execute="Open">
  <include path="parts/grip.xml"/>
  <include path="parts/latch.xml"/>
  <include path="parts/stop.xml"/>
  <include path="parts/recover.xml"/>
  <include path="parts/pass.xml"/>

  <BehaviorTree ID="Open">
    <Sequence name="open a door or drawer">
      <Requires goal="open;pass_through"/>
      <Approach handle="{handle}"/>
      <SubTree ID="GetHold" handle="{handle}"/>
      <TryCatch name="open it, and let go if that fails">
        <RecoveryNode name="try, and recover" number_of_retries="3">
          <Sequence name="unlatch and pull">
            <SubTree ID="Unlatch" handle="{handle}"/>
            <Fallback name="reach the angle, or stop far enough open">
              <Parallel name="pull until stopped" success_count="1" failure_count="1">
                <SubTree ID="StopConditions"/>
                <Sequence name="estimate, plan, pull">
                  <EstimationPull handle="{handle}" mechanism="{mechanism}"/>
                  <PlanBasePath mechanism="{mechanism}" path="{path}"/>
                  <CompliantPull mechanism="{mechanism}" path="{path}"/>
                </Sequence>
              </Parallel>
              <OpenEnough/>
            </Fallback>
          </Sequence>
          <SubTree ID="Recover"/>
        </RecoveryNode>
        <SubTree ID="LetGo"/>
      </TryCatch>
      <IfThenElse name="by the goal">
        <ScriptCondition name="go through?" code="@goal == 'pass_through'"/>
        <SubTree ID="PassThrough"/>
        <SubTree ID="LetGo"/>
      </IfThenElse>
    </Sequence>
  </BehaviorTree>
</root>
