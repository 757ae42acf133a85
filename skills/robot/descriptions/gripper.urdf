<?xml version="1.0"?>
<!-- Two rubber-padded fingers on a force sensor, for a link named flange. They close along z. -->
<robot name="gripper">
  <material name="tool"><color rgba="0.95 0.55 0.1 1"/></material>
  <material name="pad"><color rgba="0.22 0.24 0.28 1"/></material>
  <joint name="wrist_sensor" type="fixed">
    <parent link="flange"/>
    <child link="palm"/>
    <origin xyz="0.025 0 0"/>
  </joint>
  <link name="palm">
    <inertial>
      <origin xyz="0.035 0 0"/>
      <mass value="0.4"/>
      <inertia ixx="0.0005" iyy="0.0006" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.035 0 0"/><geometry><box size="0.07 0.044 0.11"/></geometry><material name="tool"/></visual>
    <collision><origin xyz="0.035 0 0"/><geometry><box size="0.07 0.044 0.11"/></geometry></collision>
  </link>
  <joint name="upper_finger" type="prismatic">
    <parent link="palm"/>
    <child link="upper_pad"/>
    <origin xyz="0.07 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="0" upper="0.05" effort="100" velocity="0.1"/>
  </joint>
  <link name="upper_pad">
    <inertial>
      <origin xyz="0.04 0 0.004"/>
      <mass value="0.12"/>
      <inertia ixx="2e-05" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.0425 0 0.004"/><geometry><box size="0.085 0.036 0.008"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0.0425 0 0.004"/><geometry><box size="0.085 0.036 0.008"/></geometry></collision>
  </link>
  <joint name="lower_finger" type="prismatic">
    <parent link="palm"/>
    <child link="lower_pad"/>
    <origin xyz="0.07 0 0"/>
    <axis xyz="0 0 -1"/>
    <limit lower="0" upper="0.05" effort="100" velocity="0.1"/>
  </joint>
  <link name="lower_pad">
    <inertial>
      <origin xyz="0.04 0 -0.004"/>
      <mass value="0.12"/>
      <inertia ixx="2e-05" iyy="0.0001" izz="0.0001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.0425 0 -0.004"/><geometry><box size="0.085 0.036 0.008"/></geometry><material name="pad"/></visual>
    <collision><origin xyz="0.0425 0 -0.004"/><geometry><box size="0.085 0.036 0.008"/></geometry></collision>
  </link>
  <joint name="tool_point_mount" type="fixed">
    <parent link="palm"/>
    <child link="tool_point"/>
    <origin xyz="0.135 0 0"/>
  </joint>
  <link name="tool_point">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0"/>
      <inertia ixx="0" iyy="0" izz="0" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
</robot>
