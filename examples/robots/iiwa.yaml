# The KUKA iiwa that comes with PyBullet, on a pedestal. It has no hand, so it takes Unlatch's tools.
version: 1
urdf: package://pybullet_data/kuka_iiwa/model.urdf
arm:
  joints: [lbr_iiwa_joint_1, lbr_iiwa_joint_2, lbr_iiwa_joint_3, lbr_iiwa_joint_4, lbr_iiwa_joint_5,
           lbr_iiwa_joint_6, lbr_iiwa_joint_7]
  max_speed: 1.5
base: {drive: fixed, footprint: 0.15, height: 0.4}
tools:
  gripper: {mount: lbr_iiwa_link_7, offset: 0.02}
  hook: {mount: lbr_iiwa_link_7, offset: 0.02}
