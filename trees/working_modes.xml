<?xml version="1.0" encoding="UTF-8"?>
<!-- Multiple working modes (Ahmad, Zhang and Liu 2012). Grasp the handle and open the door a little with
     one joint, all others passive, to learn its hinge. Level the forearm, plan a path through the middle
     of the room that the base has, and tow the door along it. The passive turret and wrist absorb
     whatever the base gets wrong, with no force control. -->
<root BTCPP_format="4" main_tree_to_execute="WorkingModes">
  <include path="parts/find.xml"/>
  <include path="parts/grip.xml"/>
  <include path="parts/stop.xml"/>

  <BehaviorTree ID="WorkingModes" _robot="modular" _tool="gripper">
    <Sequence name="open with passive joints">
      <Requires goal="open" tool="gripper"/>
      <RequiresTowingArm/>
      <SubTree ID="KnowHandle" handle="{handle}"/>
      <Approach/>
      <StandBack/>
      <SubTree ID="GetHold" _autoremap="true"/>
      <TryCatch name="pull, and let go if it fails">
        <Fallback name="reach the angle, or stop far enough open">
          <Parallel name="within the joints' limits" success_count="1" failure_count="1">
            <JointLimits/>
            <Sequence name="estimate, plan, tow">
              <Parallel name="estimate" success_count="1" failure_count="1">
                <SubTree ID="StopConditions" watches_joints="true" force_margin="{force_margin}"/>
                <OneJointPull/>
              </Parallel>
              <!-- The door stands still meanwhile, which the other stop conditions would call a stall. -->
              <Parallel name="get ready to tow" success_count="1" failure_count="1">
                <ForceThreshold limit="{@force_limit}" margin="{@force_limit}"/>
                <Sequence name="level, plan, turn">
                  <LevelForearm/>
                  <PlanTowingPath/>
                  <TurnOntoPath/>
                </Sequence>
              </Parallel>
              <!-- The base may first have to swing round the handle, which then hardly moves. -->
              <Parallel name="tow until stopped" success_count="1" failure_count="1">
                <SubTree ID="StopConditions" watches_joints="true" force_margin="{force_margin}" stall_time="3"/>
                <Tow speed="{speed}" all_active="{all_active}"/>
              </Parallel>
            </Sequence>
          </Parallel>
          <OpenEnough/>
        </Fallback>
        <SubTree ID="LetGo"/>
      </TryCatch>
      <SubTree ID="LetGo"/>
    </Sequence>
  </BehaviorTree>

  <TreeNodesModel>
    <SubTree ID="WorkingModes">
      <input_port name="speed" default="0.08">Top speed of the handle (m/s).</input_port>
      <input_port name="force_margin" default="30">By how much the force may rise once the door moves (N).</input_port>
      <input_port name="all_active" default="false">Tow with no joint passive, for comparison.</input_port>
    </SubTree>
  </TreeNodesModel>
</root>
