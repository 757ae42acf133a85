import math

import numpy as np
import pytest

from skills.progress import Progress


def on_circle(degrees, radius=0.5):
    return np.array(
        [-radius * math.sin(math.radians(degrees)), radius * (1 - math.cos(math.radians(degrees))), 1]
    )


def followed(points):
    progress, noise = Progress(), np.random.default_rng(0)
    progress.begin(points[0])
    for point in points:
        progress.update(point + noise.normal(0, 1e-4, 3))
    return progress


def test_a_door_is_measured_in_degrees_also_past_a_right_angle():
    progress = followed([on_circle(degrees) for degrees in np.arange(0, 110.1, 0.2)])
    assert progress.describe() == "110 degrees"
    assert progress.rotation @ (-1, 0, 0) == pytest.approx([0.342, 0.940, 0], abs=0.01)


def test_an_opening_within_the_estimates_doubt_does_not_count():
    progress = followed([on_circle(degrees) for degrees in np.arange(0, 61, 0.2)])
    assert progress.has_passed(math.radians(58), 0)
    assert not progress.has_passed(math.radians(60), 0)


def test_a_drawer_is_measured_in_metres():
    progress = followed([np.array([-x, 0, 1]) for x in np.arange(0, 0.35, 0.001)])
    assert progress.describe() == "0.35 m"
    assert progress.has_passed(0, 0.3)
    assert not progress.has_passed(0, 0.4)


def test_shutting_again_lowers_the_angle_but_not_the_widest():
    progress = followed(
        [on_circle(degrees) for degrees in (*np.arange(0, 80, 0.2), *np.arange(80, 50, -0.2))]
    )
    assert np.degrees([progress.angle, progress.widest_angle]) == pytest.approx([50, 80], abs=1)


def test_a_head_start_moves_the_closed_handle_back_round_the_hinge():
    progress = followed([on_circle(degrees) for degrees in np.arange(20, 40, 0.2)])
    progress.add_head_start(math.radians(20))
    for degrees in np.arange(40, 90.1, 0.2):
        progress.update(on_circle(degrees))
    assert progress.describe() == "90 degrees"
    assert progress.start == pytest.approx(on_circle(0), abs=0.005)


def test_a_slip_sideways_does_not_turn_a_drawer_into_a_door():
    progress = followed([np.array([-x, 0, 1]) for x in np.arange(0, 0.1, 0.001)])
    progress.note_force(np.array([-5.0, 0, 0]))
    for slid in np.arange(0, 0.04, 0.001):
        progress.update(np.array([-0.1 - slid, 15 * slid**2 + slid / 2, 1]))
        progress.note_force(np.zeros(3))
    assert progress.point[1] > 0.03
    progress.rewind()
    assert not progress.is_revolute
    assert progress.point == pytest.approx([-0.09, 0, 1], abs=0.01)
