<?xml version="1.0" encoding="UTF-8"?>
<!-- The default for a scenario with `steps`: does them in order, and stops at the first that fails.
     Include this file to have Open, Close and PassThrough in a tree of your own. -->
<root BTCPP_format="4" main_tree_to_execute="Errand">
  <include path="open.xml"/>
  <include path="close.xml"/>

  <BehaviorTree ID="Errand">
    <ForEachStep name="for each step" goal="{step_goal}" handle="{step_handle}">
      <Switch2 name="by its goal" variable="{step_goal}" case_1="open" case_2="close">
        <SubTree ID="Open" handle="{step_handle}"/>
        <SubTree ID="Close" handle="{step_handle}"/>
        <SubTree ID="PassThrough" handle="{step_handle}"/>
      </Switch2>
    </ForEachStep>
  </BehaviorTree>
</root>
