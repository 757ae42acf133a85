<?xml version="1.0" encoding="UTF-8"?>
<!-- The answer to a pull that was stopped, by its cause. It fails where nothing could help. -->
<root BTCPP_format="4">
  <include path="find.xml"/>
  <include path="grip.xml"/>

  <BehaviorTree ID="Recover">
    <Fallback name="by cause">
      <Sequence name="grip again">
        <CausedBy cause="slip"/>
        <Release/>
        <ForceSuccess><Withdraw/></ForceSuccess>
        <ForceSuccess>
          <Sequence name="back out of the doorway">
            <WasPushed/>
            <AssumeShut/>
            <Approach/>
          </Sequence>
        </ForceSuccess>
        <FindLeaf/>
        <SubTree ID="LookAgain" handle="{handle}"/>
        <Approach/>
        <SubTree ID="GetHold"/>
      </Sequence>
      <Sequence name="stand elsewhere">
        <CausedBy cause="wrong_stance"/>
        <Release/>
        <ForceSuccess><Withdraw/></ForceSuccess>
        <FindLeaf/>
        <Approach/>
        <SubTree ID="GetHold"/>
      </Sequence>
      <Sequence name="move the base">
        <CausedBy cause="workspace_boundary"/>
        <MakeRoom/>
      </Sequence>
      <Sequence name="count from shut">
        <CausedBy cause="blocked"/>
        <MayHaveStoodAjar/>
        <PushHome/>
      </Sequence>
      <Sequence name="wait, once">
        <CausedBy cause="blocked"/>
        <FirstObstacle/>
        <WaitForObstacle seconds="3"/>
      </Sequence>
    </Fallback>
  </BehaviorTree>
</root>
