<?xml version="1.0" encoding="UTF-8"?>
<!-- The tree of the scenario `kitchen`. Each mechanism's name is a key that holds its handle. -->
<root BTCPP_format="4" main_tree_to_execute="Kitchen">
  <include path="open.xml"/>
  <include path="close.xml"/>

  <BehaviorTree ID="Kitchen">
    <Sequence name="fetch a spoon and the milk">
      <SubTree ID="Open" name="open the drawer" handle="{drawer}"/>
      <SubTree ID="Open" name="open the fridge" handle="{fridge}"/>
      <SubTree ID="Close" name="close the drawer" handle="{drawer}"/>
      <SubTree ID="Close" name="close the fridge" handle="{fridge}"/>
      <DriveTo name="go back to the start" frame="start"/>
    </Sequence>
  </BehaviorTree>
</root>
