<?xml version="1.0" encoding="UTF-8"?>
<!-- Knowing where the handle is. A robot that was told its pose takes no image. -->
<root BTCPP_format="4">
  <BehaviorTree ID="KnowHandle">
    <Fallback name="be told, or look">
      <HandleKnown handle="{handle}"/>
      <FindHandle handle="{handle}" found="{handle}"/>
    </Fallback>
  </BehaviorTree>

  <!-- The leaf may have moved since the handle was lost. If it is not seen, the last belief stands. -->
  <BehaviorTree ID="LookAgain">
    <ForceSuccess>
      <Sequence name="look, if it was found by sight">
        <HandleSeen handle="{handle}"/>
        <FindHandle handle="{handle}" found="{handle}"/>
      </Sequence>
    </ForceSuccess>
  </BehaviorTree>
</root>
