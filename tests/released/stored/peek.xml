<!-- Pull a low drawer out by 12 cm, note when that was done, and let go. -->
<root BTCPP_format="4">
  <include ros_pkg="unlatch" path="parts/grip.xml"/>
  <BehaviorTree ID="Peek">
    <Sequence>
      <HandleBelow height="1.2"/>
      <Approach/>
      <SubTree ID="GetHold" _autoremap="true"/>
      <Parallel success_count="1" failure_count="1">
        <ForceThreshold limit="{force_limit}"/>
        <Travelled distance="0.12"/>
        <Sequence>
          <EstimationPull/>
          <PlanBasePath/>
          <CompliantPull/>
        </Sequence>
      </Parallel>
      <NoteTime label="peeked_at" time="{peeked_at}"/>
      <SubTree ID="LetGo"/>
    </Sequence>
  </BehaviorTree>
</root>
