import numpy as np
import pinocchio as pin
from numpy.testing import assert_allclose

from skills.robot.geometry import Pose


def test_a_pose_goes_between_base_and_world_as_by_the_planar_frame():
    base, pose = (
        np.array([0.4, -1.3, 2.1]),
        Pose(np.array([0.2, 0.5, 0.9]), pin.exp3(np.array([0.3, -1, 0.5]))),
    )
    frame = Pose.planar(base)
    for quick, plain in ((pose.in_base(base), frame.relative(pose)), (pose.in_world(base), frame @ pose)):
        assert_allclose(quick.position, plain.position, atol=1e-12)
        assert_allclose(quick.rotation, plain.rotation, atol=1e-12)
