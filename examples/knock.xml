<root BTCPP_format="4">
  <include ros_pkg="unlatch" path="open.xml"/>
  <BehaviorTree ID="KnockFirst">
    <Sequence>
      <Knock times="3"/>
      <SubTree ID="Open" _autoremap="true"/>
    </Sequence>
  </BehaviorTree>
</root>
