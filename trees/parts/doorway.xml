<?xml version="1.0" encoding="UTF-8"?>
<!-- With the door open and its handle held: get to the other side. A door that shuts by itself is kept
     off the robot: by the handle if it was pushed, and by the tool on its other face if it was pulled. -->
<root BTCPP_format="4">
  <BehaviorTree ID="GoThrough">
    <Parallel name="pass through" success_count="1" failure_count="1">
      <ForceThreshold limit="{@force_limit}" margin="{@force_limit}"/>
      <Sequence name="free the way, and drive">
        <IfThenElse name="does it stay open?">
          <EaseOff/>
          <Sequence name="let go">
            <Release/>
            <ForceSuccess><Withdraw distance="0.15" speed="0.4"/></ForceSuccess>
          </Sequence>
          <IfThenElse name="beat the closer">
            <WasPushed/>
            <Sequence name="carry the handle through">
              <StepRound/>
              <LetSwing/>
            </Sequence>
            <Sequence name="catch the leaf from behind">
              <StepRound/>
              <CatchLeaf/>
              <PushLeafOpen/>
              <DrivePastLeaf/>
            </Sequence>
          </IfThenElse>
        </IfThenElse>
        <DriveThrough/>
      </Sequence>
    </Parallel>
  </BehaviorTree>
</root>
