# The Franka Panda that comes with PyBullet, bolted to a pedestal.
version: 1
urdf: package://pybullet_data/franka_panda/panda.urdf
arm:
  joints: [panda_joint1, panda_joint2, panda_joint3, panda_joint4, panda_joint5, panda_joint6, panda_joint7]
base: {drive: fixed, footprint: 0.12, height: 0.3}
tools:
  gripper: {frame: panda_grasptarget, tip: 0.008, fingers: [panda_finger_joint1]}
