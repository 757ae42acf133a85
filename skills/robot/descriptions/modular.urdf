<?xml version="1.0"?>
<!-- The turret stands on the axis about which the base turns. With its joints at zero the arm is level
     and points along x, and a positive pitch raises it. The two wrist axes meet in one point. -->
<robot name="modular">
  <material name="shell"><color rgba="0.92 0.93 0.95 1"/></material>
  <material name="accent"><color rgba="0.75 0.15 0.15 1"/></material>
  <material name="dark"><color rgba="0.22 0.24 0.28 1"/></material>
  <link name="base">
    <inertial>
      <origin xyz="0 0 0.2"/>
      <mass value="80"/>
      <inertia ixx="3" iyy="3" izz="3" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.2"/><geometry><cylinder radius="0.25" length="0.28"/></geometry><material name="accent"/></visual>
    <collision><origin xyz="0 0 0.2"/><geometry><cylinder radius="0.25" length="0.28"/></geometry></collision>
    <visual><origin xyz="0 0.215 0.12" rpy="1.5708 0 0"/><geometry><cylinder radius="0.12" length="0.05"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0.215 0.12" rpy="1.5708 0 0"/><geometry><cylinder radius="0.12" length="0.05"/></geometry></collision>
    <visual><origin xyz="0 -0.215 0.12" rpy="1.5708 0 0"/><geometry><cylinder radius="0.12" length="0.05"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 -0.215 0.12" rpy="1.5708 0 0"/><geometry><cylinder radius="0.12" length="0.05"/></geometry></collision>
  </link>
  <joint name="turret" type="revolute">
    <parent link="base"/>
    <child link="column"/>
    <origin xyz="0 0 0.34"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.14159265" upper="3.14159265" effort="60" velocity="1.5"/>
  </joint>
  <link name="column">
    <inertial>
      <origin xyz="0 0 0.1"/>
      <mass value="5"/>
      <inertia ixx="0.03" iyy="0.03" izz="0.015" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.05"/><geometry><cylinder radius="0.07" length="0.1"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0 0 0.05"/><geometry><cylinder radius="0.07" length="0.1"/></geometry></collision>
    <visual><origin xyz="0 0 0.16" rpy="1.5708 0 0"/><geometry><cylinder radius="0.065" length="0.16"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0 0.16" rpy="1.5708 0 0"/><geometry><cylinder radius="0.065" length="0.16"/></geometry></collision>
  </link>
  <joint name="shoulder" type="revolute">
    <parent link="column"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0.16"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-2.0943951" upper="2.0943951" effort="120" velocity="1.5"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0.43 0 0"/>
      <mass value="4.5"/>
      <inertia ixx="0.008" iyy="0.21" izz="0.21" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.325 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.04" length="0.55"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0.325 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.04" length="0.55"/></geometry></collision>
    <visual><origin xyz="0.65 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.055" length="0.13"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0.65 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.055" length="0.13"/></geometry></collision>
  </link>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0.65 0 0"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-2.0943951" upper="2.0943951" effort="80" velocity="1.5"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.25 0 0"/>
      <mass value="2"/>
      <inertia ixx="0.002" iyy="0.036" izz="0.036" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.23 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.035" length="0.38"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0.23 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.035" length="0.38"/></geometry></collision>
  </link>
  <joint name="wrist_yaw" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0.45 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-0.52359878" upper="0.52359878" effort="15" velocity="2.5"/>
  </joint>
  <link name="wrist">
    <inertial>
      <origin xyz="0 0 0"/>
      <mass value="0.4"/>
      <inertia ixx="0.0003" iyy="0.0003" izz="0.0003" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0"/><geometry><sphere radius="0.035"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0 0"/><geometry><sphere radius="0.035"/></geometry></collision>
  </link>
  <joint name="wrist_pitch" type="revolute">
    <parent link="wrist"/>
    <child link="flange"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 -1 0"/>
    <limit lower="-0.52359878" upper="0.52359878" effort="15" velocity="2.5"/>
  </joint>
  <link name="flange">
    <inertial>
      <origin xyz="0.015 0 0"/>
      <mass value="0.2"/>
      <inertia ixx="0.0002" iyy="0.0002" izz="0.0002" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.015 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.03" length="0.02"/></geometry><material name="accent"/></visual>
    <collision><origin xyz="0.015 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.03" length="0.02"/></geometry></collision>
  </link>
</robot>
