<?xml version="1.0" encoding="UTF-8"?>
<!-- The default tree, with less time for a pull than the whole task has. -->
<root BTCPP_format="4" main_tree_to_execute="Hurried">
  <include ros_pkg="unlatch" path="open.xml"/>

  <BehaviorTree ID="Hurried">
    <Sequence>
      <Script code="time_limit := 2"/>
      <SubTree ID="Open" _autoremap="true"/>
    </Sequence>
  </BehaviorTree>
</root>
