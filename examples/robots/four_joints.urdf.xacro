<?xml version="1.0"?>
<!-- A lift and an arm of four joints on a round base, in the proportions of Toyota's HSR. -->
<robot name="four_joints" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="forearm" default="0.345"/>
  <xacro:property name="forearm" value="$(arg forearm)"/>

  <xacro:macro name="post" params="name mass radius length x:=0 bottom:=0">
    <link name="${name}">
      <inertial>
        <origin xyz="${x} 0 ${bottom + length / 2}"/>
        <mass value="${mass}"/>
        <inertia ixx="${mass * (3 * radius**2 + length**2) / 12}" ixy="0" ixz="0" iyz="0"
                 iyy="${mass * (3 * radius**2 + length**2) / 12}" izz="${mass * radius**2 / 2}"/>
      </inertial>
      <visual>
        <origin xyz="${x} 0 ${bottom + length / 2}"/>
        <geometry><cylinder radius="${radius}" length="${length}"/></geometry>
      </visual>
      <collision>
        <origin xyz="${x} 0 ${bottom + length / 2}"/>
        <geometry><cylinder radius="${radius}" length="${length}"/></geometry>
      </collision>
    </link>
  </xacro:macro>

  <xacro:macro name="hinge" params="name parent child xyz axis lower upper effort">
    <joint name="${name}" type="revolute">
      <parent link="${parent}"/><child link="${child}"/><origin xyz="${xyz}"/><axis xyz="${axis}"/>
      <limit lower="${lower}" upper="${upper}" effort="${effort}" velocity="1.5"/>
    </joint>
  </xacro:macro>

  <xacro:post name="base" mass="28" radius="0.215" length="0.24" bottom="0.02"/>
  <xacro:post name="torso" mass="4" radius="0.08" length="0.75" x="-0.05" bottom="0.26"/>
  <xacro:post name="carriage" mass="2.5" radius="0.04" length="0.1" x="0.08" bottom="-0.05"/>
  <xacro:post name="arm" mass="1.2" radius="0.04" length="${forearm - 0.15}"/>
  <xacro:post name="forearm" mass="0.6" radius="0.035" length="0.1" bottom="-0.15"/>
  <xacro:post name="wrist" mass="0.3" radius="0.03" length="0.05" bottom="-0.03"/>
  <xacro:post name="flange" mass="0.2" radius="0.03" length="0.02" bottom="0.02"/>

  <joint name="torso_mount" type="fixed"><parent link="base"/><child link="torso"/></joint>
  <joint name="lift" type="prismatic">
    <parent link="torso"/><child link="carriage"/><origin xyz="0 0 0.34"/><axis xyz="0 0 1"/>
    <limit lower="0" upper="0.69" effort="200" velocity="0.15"/>
  </joint>
  <xacro:hinge name="arm_flex" parent="carriage" child="arm" xyz="0.141 0.078 0" axis="0 -1 0"
               lower="-2.62" upper="0" effort="60"/>
  <xacro:hinge name="arm_roll" parent="arm" child="forearm" xyz="0 0 ${forearm}" axis="0 0 1"
               lower="-1.92" upper="3.67" effort="20"/>
  <xacro:hinge name="wrist_flex" parent="forearm" child="wrist" xyz="0 0 0" axis="0 -1 0"
               lower="-1.92" upper="1.22" effort="20"/>
  <xacro:hinge name="wrist_roll" parent="wrist" child="flange" xyz="0 0 0" axis="0 0 1"
               lower="-1.92" upper="3.67" effort="10"/>
</robot>
