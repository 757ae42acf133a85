<root BTCPP_format="4">
  <BehaviorTree ID="KnockOnly">
    <Knock times="2"/>
  </BehaviorTree>
</root>
