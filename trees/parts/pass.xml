<?xml version="1.0" encoding="UTF-8"?>
<!-- Gets to the other side of a door. One that stands open is driven through. Any other is opened first. -->
<root BTCPP_format="4">
  <include path="pull.xml"/>
  <include path="doorway.xml"/>

  <BehaviorTree ID="PassThrough">
    <Step goal="pass_through" handle="{handle}">
      <IfThenElse name="does it stand open?">
        <StandsOpen handle="{handle}"/>
        <DriveThrough handle="{handle}"/>
        <Sequence name="open it, and go through">
          <Fallback name="hold it open">
            <HoldsOpen handle="{handle}"/>
            <SubTree ID="OpenAndHold" handle="{handle}"/>
          </Fallback>
          <SubTree ID="GoThrough" handle="{handle}"/>
        </Sequence>
      </IfThenElse>
    </Step>
  </BehaviorTree>
</root>
