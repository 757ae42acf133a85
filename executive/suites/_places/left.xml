<root BTCPP_format="4" main_tree_to_execute="Left">
  <include path="stand_off.xml"/>
  <BehaviorTree ID="Left"><SubTree ID="OpenFromAside" left="0.1"/></BehaviorTree>
</root>
