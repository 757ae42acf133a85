<?xml version="1.0"?>
<!-- A rubber-coated hook on a force sensor, for a link named flange. The tool point lies in the crook. -->
<robot name="hook">
  <material name="tool"><color rgba="0.95 0.55 0.1 1"/></material>
  <joint name="wrist_sensor" type="fixed">
    <parent link="flange"/>
    <child link="hook"/>
    <origin xyz="0.025 0 0"/>
  </joint>
  <link name="hook">
    <inertial>
      <origin xyz="0.05 0 -0.005"/>
      <mass value="0.2"/>
      <inertia ixx="0.0001" iyy="0.0005" izz="0.0005" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.01 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.026" length="0.02"/></geometry><material name="tool"/></visual>
    <collision><origin xyz="0.01 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.026" length="0.02"/></geometry></collision>
    <visual><origin xyz="0.091 0 -0.01"/><geometry><box size="0.142 0.036 0.008"/></geometry><material name="tool"/></visual>
    <collision><origin xyz="0.091 0 -0.01"/><geometry><box size="0.142 0.036 0.008"/></geometry></collision>
    <visual><origin xyz="0.159 0 0.005"/><geometry><box size="0.006 0.036 0.022"/></geometry><material name="tool"/></visual>
    <collision><origin xyz="0.159 0 0.005"/><geometry><box size="0.006 0.036 0.022"/></geometry></collision>
  </link>
  <joint name="tool_point_mount" type="fixed">
    <parent link="hook"/>
    <child link="tool_point"/>
    <origin xyz="0.15 0 0"/>
  </joint>
  <link name="tool_point">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0"/>
      <inertia ixx="0" iyy="0" izz="0" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
</robot>
