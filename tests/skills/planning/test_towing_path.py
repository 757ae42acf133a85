import math
from dataclasses import replace

import numpy as np
import pytest

from skills.estimation.mechanism import Mechanism
from skills.planning.sweep import Sweep
from skills.planning.towing_path import TowBar, hermite_spline, plan_towing_path

BAR = TowBar(reach=0.9, hand=0.1, max_yaw=math.radians(30))
# The wall is the plane x = 0, the handle is at y = 0 and the hinge 0.8 m to its left.
DOOR = Mechanism("revolute", np.array([0, 0, -1.0]), np.array([0, 0.8, 0.9]), 0.8, 0.01, True)
SWEEP = Sweep(DOOR, np.array([0, 0, 0.9]), np.array([-1.0, 0, 0]), 0.4 * math.pi, 0.25, np.empty((0, 2)))


def plan(sweep):
    planning = plan_towing_path(BAR, sweep, np.array([-1.0, 0, 0]), 0.0, keep_heading=False)
    try:
        while True:
            next(planning)
    except StopIteration as end:
        return end.value


def test_the_spline_solves_equation_13():
    # 1 + 4 eta + 3 = 3 (4 - 0), so eta = 2. Halfway along, equation 10 is (a + b) / 2 + (c - d) / 8.
    spline = hermite_spline(np.arange(3.0), np.array([[0.0], [1.0], [4.0]]), None)
    assert spline([0, 1, 2], 1).ravel() == pytest.approx([1, 2, 3])
    assert spline([0.5, 1.5]).ravel() == pytest.approx([0.375, 2.375])


def test_the_margin_is_an_arc_about_the_wrist_with_no_room_at_its_ends():
    margin = BAR.margin(SWEEP, 0.0)
    middle = len(margin.room) // 2
    assert margin.positions[middle] == pytest.approx([-1, 0])
    assert np.abs(margin.positions[[0, -1]]) == pytest.approx(np.array([[0.879423, 0.45]] * 2), abs=1e-6)
    assert margin.room[[0, middle, -1]] == pytest.approx([0, 0.471239, 0], abs=1e-6)  # 0.9 m * 30 degrees


def test_in_free_space_the_base_reverses_along_the_leafs_normal():
    path = plan(SWEEP)
    assert path.end == pytest.approx(SWEEP.length)
    for angle in np.radians([20, 45, 70]):
        sin, cos = math.sin(angle), math.cos(angle)
        (x, y, heading), slope = path.at(0.8 * angle)
        assert (x, y) == pytest.approx((-0.8 * sin - cos, 0.8 - 0.8 * cos + sin), abs=0.01)
        assert -slope[:2] / np.linalg.norm(slope[:2]) == pytest.approx(
            [math.cos(heading), math.sin(heading)], abs=0.01
        )


def test_the_path_ends_before_a_side_wall():
    wall = np.column_stack((np.linspace(-2.5, 0, 100), np.full(100, 1.1)))
    path = plan(replace(SWEEP, obstacles=wall))
    assert 0.3 < path.end < SWEEP.length
    assert max(path.at(distance)[0][1] for distance in np.linspace(0, path.end, 50)) < 1.1 - 0.25


def test_the_margin_lies_behind_a_hand_that_has_swivelled():
    margin = replace(BAR, swivel=math.asin(0.28)).margin(SWEEP, 0.0)
    assert margin.positions[margin.room.argmax()] == pytest.approx([-0.96, -0.28])
