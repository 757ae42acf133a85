import numpy as np
import pytest

from skills.robot.geometry import Pose

BOX_BEHIND = {"obstacles": [{"position": [3.7, 0], "size": [0.4, 0.4, 0.5]}]}
FRONT = {"height": 0.2, "position": [0.15, 0], "fov_deg": 240}
REAR = {"height": 0.2, "position": [-0.15, 0], "yaw_deg": 180, "fov_deg": 240}


def seen_from(arm):
    state = arm.robot.read()
    base = Pose.planar(state.base)
    points = (state.scan.points - state.base[:2]) @ base.rotation[:2, :2]
    return points, lambda x, y: state.scan.is_free(
        state.base[:2] + np.array([[x, y]]) @ base.rotation[:2, :2].T
    )[0]


def test_a_scanner_knows_nothing_outside_its_field_of_view(rig):
    points, is_free = seen_from(rig("four_joints", BOX_BEHIND))
    assert (points[:, 0] > 0).all()
    assert is_free(1, 0) and is_free(0, 1) and not is_free(-0.6, 0) and not is_free(0, 3.5)


def test_a_second_scanner_sees_behind_as_far_as_the_first_thing(rig, variant):
    points, is_free = seen_from(rig(variant("four_joints", scanner=[FRONT, REAR]), BOX_BEHIND))
    assert points[points[:, 0] < 0, 0] == pytest.approx(np.full((points[:, 0] < 0).sum(), -1.0), abs=0.04)
    assert is_free(-0.6, 0) and not is_free(-1.6, 0)
