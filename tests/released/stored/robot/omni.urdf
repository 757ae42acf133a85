<?xml version="1.0"?>
<!-- The arm points along x when its joints are at zero. PyBullet has no rotor inertia,
     so the inertia of each arm link includes that of the geared motor which drives it. -->
<robot name="omni">
  <material name="shell"><color rgba="0.92 0.93 0.95 1"/></material>
  <material name="accent"><color rgba="0.1 0.45 0.75 1"/></material>
  <material name="dark"><color rgba="0.22 0.24 0.28 1"/></material>
  <link name="base">
    <inertial>
      <origin xyz="0 0 0.25"/>
      <mass value="60"/>
      <inertia ixx="6" iyy="6" izz="2" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0.16"/><geometry><cylinder radius="0.25" length="0.26"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0 0.16"/><geometry><cylinder radius="0.25" length="0.26"/></geometry></collision>
    <visual><origin xyz="-0.15 0 0.89"/><geometry><box size="0.1 0.14 1.2"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="-0.15 0 0.89"/><geometry><box size="0.1 0.14 1.2"/></geometry></collision>
  </link>
  <joint name="lift" type="prismatic">
    <parent link="base"/>
    <child link="carriage"/>
    <origin xyz="0 0 0.42"/>
    <axis xyz="0 0 1"/>
    <limit lower="0" upper="1.0" effort="600" velocity="0.3"/>
  </joint>
  <link name="carriage">
    <inertial>
      <origin xyz="0 0 -0.08"/>
      <mass value="4"/>
      <inertia ixx="0.03" iyy="0.03" izz="0.03" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="-0.03 0 -0.09"/><geometry><box size="0.2 0.16 0.06"/></geometry><material name="accent"/></visual>
    <collision><origin xyz="-0.03 0 -0.09"/><geometry><box size="0.2 0.16 0.06"/></geometry></collision>
  </link>
  <joint name="shoulder_pan" type="revolute">
    <parent link="carriage"/>
    <child link="shoulder"/>
    <origin xyz="0.04 0 0"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.0" upper="2.0" effort="80" velocity="2.2"/>
  </joint>
  <link name="shoulder">
    <inertial>
      <origin xyz="0 0 -0.02"/>
      <mass value="2.0"/>
      <inertia ixx="0.08" iyy="0.08" izz="0.15" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.055" length="0.12"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.055" length="0.12"/></geometry></collision>
  </link>
  <joint name="shoulder_pitch" type="revolute">
    <parent link="shoulder"/>
    <child link="upper_arm_root"/>
    <origin xyz="0 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.6" upper="1.0" effort="80" velocity="2.2"/>
  </joint>
  <link name="upper_arm_root">
    <inertial>
      <origin xyz="0.08 0 0"/>
      <mass value="1.4"/>
      <inertia ixx="0.05" iyy="0.1" izz="0.05" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.1 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.045" length="0.16"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0.1 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.045" length="0.16"/></geometry></collision>
  </link>
  <joint name="upper_arm_roll" type="revolute">
    <parent link="upper_arm_root"/>
    <child link="upper_arm"/>
    <origin xyz="0.18 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-2.9" upper="2.9" effort="50" velocity="2.5"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0.1 0 0"/>
      <mass value="1.3"/>
      <inertia ixx="0.06" iyy="0.03" izz="0.03" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.1 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.04" length="0.2"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0.1 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.04" length="0.2"/></geometry></collision>
    <visual><origin xyz="0.22 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.046" length="0.1"/></geometry><material name="accent"/></visual>
    <collision><origin xyz="0.22 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.046" length="0.1"/></geometry></collision>
  </link>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm_root"/>
    <origin xyz="0.22 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="0.05" upper="2.65" effort="50" velocity="2.5"/>
  </joint>
  <link name="forearm_root">
    <inertial>
      <origin xyz="0.08 0 0"/>
      <mass value="0.9"/>
      <inertia ixx="0.02" iyy="0.04" izz="0.02" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.1 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.036" length="0.18"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0.1 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.036" length="0.18"/></geometry></collision>
  </link>
  <joint name="forearm_roll" type="revolute">
    <parent link="forearm_root"/>
    <child link="forearm"/>
    <origin xyz="0.19 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-2.9" upper="2.9" effort="20" velocity="3.2"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.1 0 0"/>
      <mass value="0.7"/>
      <inertia ixx="0.02" iyy="0.01" izz="0.01" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.1 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.032" length="0.19"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0.1 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.032" length="0.19"/></geometry></collision>
    <visual><origin xyz="0.21 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.036" length="0.075"/></geometry><material name="accent"/></visual>
    <collision><origin xyz="0.21 0 0" rpy="1.5708 0 0"/><geometry><cylinder radius="0.036" length="0.075"/></geometry></collision>
  </link>
  <joint name="wrist_pitch" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0.21 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.1" upper="2.1" effort="20" velocity="3.2"/>
  </joint>
  <link name="wrist">
    <inertial>
      <origin xyz="0.03 0 0"/>
      <mass value="0.4"/>
      <inertia ixx="0.008" iyy="0.015" izz="0.008" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.04 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.03" length="0.06"/></geometry><material name="shell"/></visual>
    <collision><origin xyz="0.04 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.03" length="0.06"/></geometry></collision>
  </link>
  <joint name="tool_roll" type="revolute">
    <parent link="wrist"/>
    <child link="flange"/>
    <origin xyz="0.07 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-4.7" upper="4.7" effort="12" velocity="3.2"/>
  </joint>
  <link name="flange">
    <inertial>
      <origin xyz="0.01 0 0"/>
      <mass value="0.2"/>
      <inertia ixx="0.012" iyy="0.006" izz="0.006" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual><origin xyz="0.0125 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.03" length="0.025"/></geometry><material name="dark"/></visual>
    <collision><origin xyz="0.0125 0 0" rpy="0 1.5708 0"/><geometry><cylinder radius="0.03" length="0.025"/></geometry></collision>
  </link>
</robot>
