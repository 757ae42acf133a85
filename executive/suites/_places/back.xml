<root BTCPP_format="4" main_tree_to_execute="Back">
  <include path="stand_off.xml"/>
  <BehaviorTree ID="Back"><SubTree ID="OpenFromAside" back="0.1"/></BehaviorTree>
</root>
