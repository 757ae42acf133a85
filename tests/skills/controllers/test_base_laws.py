"""The two reactive bases, in a square workspace whose edges are known."""

import numpy as np
import pytest

from skills.controllers.base_following import BaseFollowing
from skills.controllers.base_repulsion import BaseRepulsion
from skills.planning.workspace import Workspace
from skills.robot.geometry import Pose


@pytest.fixture(scope="module")
def square():
    """Cells of 5 cm, reachable for x from 0.3 to 0.9 m and y within 0.3 m."""
    reachable = np.zeros((3, 41, 41), bool)
    reachable[:, 26:39, 14:27] = True
    return Workspace(reachable, middle=np.array([0.6, 0.0]))


def tool(x, y, yaw_deg=0):
    return Pose.planar(np.array([x, y, np.radians(yaw_deg)]))


@pytest.mark.parametrize(
    ("place", "twist"),
    [
        ((0.6, 0), (0, 0, 0)),
        ((0.3, 0), (-0.15, 0, 0)),
        ((0.6, 0.3), (0, 0.15, 0)),
        ((0.3, -0.3), (-0.15 / 2**0.5, -0.15 / 2**0.5, 0)),
    ],
)
def test_the_boundary_drives_the_base_towards_itself_at_15_centimetres_a_second(square, place, twist):
    law = BaseRepulsion(speed=0.15, begins_at=0.05, ramp=1e-6, neighbourhood=0.19)
    assert law.update(square, tool(*place), square.clearance(tool(*place))) == pytest.approx(twist)


def test_the_base_follows_the_tool_in_proportion_to_its_offset(square):
    assert BaseFollowing(gain=0.5).update(square, tool(0.5, 0.2, 20)) == pytest.approx([-0.05, 0.1, 0])


def test_the_base_turns_about_the_tool_once_that_has_turned_too_far(square):
    law = BaseFollowing(gain=0.5, free_yaw=0.4)
    assert law.update(square, tool(0.6, 0, np.degrees(0.6))) == pytest.approx([0, -0.06, 0.1])
