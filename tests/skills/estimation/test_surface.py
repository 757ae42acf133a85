import math

import numpy as np
import pytest

from skills.estimation.surface import face_behind, run_length, turn_between
from skills.robot.geometry import yaw_rotation

OUT, HANDLE = np.array([1.0, 0, 0]), np.array([0.06, 0, 1])


def scan(edge, reveal, ajar=0.0):
    """A leaf from y = edge to its hinge at 0.5, set back in a wall, with 1 cm of noise."""
    along = np.arange(0, 0.5 - edge, 0.02)
    leaf = np.column_stack((along * math.sin(ajar) - 0.5 * math.sin(ajar), 0.5 - along * math.cos(ajar)))
    wall = [(reveal, y) for y in np.arange(-1, 1, 0.02) if not edge <= y <= 0.5]
    points = np.vstack((leaf, wall))
    return points + np.random.default_rng(0).normal(0, 0.01, (len(points), 1)) * (1, 0)


@pytest.mark.parametrize("edge", [-0.1, -0.35], ids=["lever", "push bar"])
def test_a_leaf_is_told_from_the_wall_that_it_is_set_back_in(edge):
    told = yaw_rotation(math.radians(12)) @ OUT
    front = face_behind(HANDLE, told, scan(edge, 0.08), math.radians(45), (-0.15, 0.4), likely=OUT)
    assert abs(turn_between(OUT, front.normal)) < math.radians(2)
    assert front.depth == pytest.approx(0.06, abs=0.008)


def test_a_leaf_that_stands_ajar_keeps_its_own_normal():
    ajar = math.radians(15)
    points = scan(-0.1, -0.5 * math.sin(ajar), ajar)
    front = face_behind(HANDLE, OUT, points, math.radians(45), (-0.15, 0.4), likely=OUT)
    assert abs(turn_between(OUT, front.normal)) == pytest.approx(ajar, abs=0.04)


def test_a_run_of_points_ends_at_the_leafs_edge():
    assert run_length(np.zeros(3), np.array([0, -1.0, 0]), scan(-0.35, 0.3)) == pytest.approx(0.35, abs=0.03)


def test_a_step_from_leaf_to_wall_is_not_taken_for_a_leaf_that_is_askew():
    told, along = yaw_rotation(math.radians(12)) @ OUT, np.arange(-1, 1, 0.024)
    for seed in range(60):
        depths = 0.08 * ((along < -0.33) | (along > 0.5)) + np.random.default_rng(seed).normal(0, 0.01, 84)
        front = face_behind(HANDLE, told, np.column_stack((depths, along)), 0.8, (-0.15, 0.4), likely=OUT)
        assert abs(turn_between(OUT, front.normal)) < math.radians(4), seed
