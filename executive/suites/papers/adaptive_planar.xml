<?xml version="1.0" encoding="UTF-8"?>
<!-- The adaptive law on the planar model of Fahlén and Sunesson. The robot stands still. -->
<root BTCPP_format="4" main_tree_to_execute="Planar">
  <BehaviorTree ID="Planar">
    <IfThenElse name="whose gains?">
      <ScriptCondition name="the thesis'?" code="gains == 'thesis'"/>
      <RehearseAdaptivePull name="the thesis' second experiment" radius_error="{radius_error}" depth_error="{depth_error}"
                            speed="0.5" alpha="0.05" k_p="0" gamma="0.01" k_f="0.02" k_i="0.015" gentle_within="0"/>
      <RehearseAdaptivePull name="the defaults" radius_error="{radius_error}" depth_error="{depth_error}"/>
    </IfThenElse>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="Planar">
      <input_port name="gains" default="ours">thesis or ours.</input_port>
      <input_port name="radius_error" default="0">How much too far from the handle the hinge is guessed (m).</input_port>
      <input_port name="depth_error" default="0">How far out of the surface it is guessed (m).</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
