<?xml version="1.0" encoding="UTF-8"?>
<!-- The default tree, from a place that it would not have chosen: the base is moved after the approach. -->
<root BTCPP_format="4">
  <include ros_pkg="unlatch" path="open.xml"/>

  <BehaviorTree ID="OpenFromAside">
    <Sequence name="stand off, get hold, and open">
      <SubTree ID="KnowHandle"/>
      <Approach/>
      <StandOff back="{back}" left="{left}"/>
      <SubTree ID="GetHold"/>
      <SubTree ID="Open"/>
    </Sequence>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="OpenFromAside">
      <input_port name="back" default="0">How far behind the best place the base stands (m).</input_port>
      <input_port name="left" default="0">How far to the left of it (m).</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
