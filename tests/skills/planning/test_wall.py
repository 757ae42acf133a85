import math

import numpy as np
import pytest

from skills.planning.wall import wall_askew_to
from skills.priors import DoorPriors
from skills.robot.geometry import yaw_rotation
from skills.robot.handle import Handle

HINGE = np.array([0, 0.8, 0])

PRIORS = DoorPriors()


def scene(turn_deg, wall_x=0.0):
    """A leaf that hinges on the left, turned anticlockwise, so pushed where the angle is positive."""
    turn = yaw_rotation(math.radians(turn_deg))
    leaf = [HINGE + turn @ (0, -along, 0) for along in np.arange(0, 0.9, 0.02)]
    wall = [(wall_x, y, 0) for y in np.arange(-2, 2.5, 0.06) if not -0.1 < y < 0.8]
    points = np.array(leaf + wall)[:, :2]
    handle = Handle("knob", HINGE + turn @ (-0.055, -0.8, 1), turn @ (-1, 0, 0), None)
    return handle, points + np.random.default_rng(0).normal(0, 0.005, points.shape)


@pytest.mark.parametrize("turn_deg", [-40, -12, -3, 3, 12, 40])
def test_a_door_ajar_is_measured_against_its_wall(turn_deg):
    handle, points = scene(turn_deg)
    wall = wall_askew_to(handle, points, PRIORS)
    assert math.degrees(wall.leaf_turn) == pytest.approx(turn_deg, abs=0.7)
    assert wall.offset(HINGE) == pytest.approx(0, abs=0.02)


def test_a_shut_door_is_not_ajar():
    assert wall_askew_to(*scene(0), PRIORS) is None


def test_a_wall_far_behind_is_not_the_doors():
    assert wall_askew_to(*scene(-10, wall_x=0.6), PRIORS) is None


def test_an_empty_scan_shows_no_wall():
    assert wall_askew_to(scene(20)[0], np.empty((0, 2)), PRIORS) is None
