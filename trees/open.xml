<?xml version="1.0" encoding="UTF-8"?>
<!-- The default: opens a door or drawer that it has never seen, and goes through if that is the goal.
     parts/pull.xml has the opening itself: {handle} leads to {mechanism}, and that to the base's {path}. -->
<root BTCPP_format="4" main_tree_to_execute="Open">
  <include path="parts/pull.xml"/>
  <include path="parts/pass.xml"/>

  <BehaviorTree ID="Open">
    <Sequence name="open a door or drawer">
      <Requires goal="open;pass_through"/>
      <Step goal="open;pass_through" handle="{handle}">
        <Sequence name="open it, then go through or let go">
          <SubTree ID="OpenAndHold" handle="{handle}"/>
          <IfThenElse name="by the goal">
            <GoalIs name="go through?" goal="pass_through"/>
            <SubTree ID="GoThrough" handle="{handle}"/>
            <SubTree ID="LetGo" handle="{handle}"/>
          </IfThenElse>
        </Sequence>
      </Step>
    </Sequence>
  </BehaviorTree>
</root>
