import math

import numpy as np
import pytest

from skills.belief.articulation import Articulation
from skills.priors import DoorPriors


def on_circle(degrees, radius=0.5):
    return np.array(
        [-radius * math.sin(math.radians(degrees)), radius * (1 - math.cos(math.radians(degrees))), 1]
    )


def followed(points):
    articulation, noise = Articulation(DoorPriors()), np.random.default_rng(0)
    articulation.begin(points[0])
    for point in points:
        articulation.update(point + noise.normal(0, 1e-4, 3))
    return articulation


def test_a_door_is_measured_in_degrees_also_past_a_right_angle():
    articulation = followed([on_circle(degrees) for degrees in np.arange(0, 110.1, 0.2)])
    assert articulation.describe() == "110 degrees"
    assert articulation.rotation @ (-1, 0, 0) == pytest.approx([0.342, 0.940, 0], abs=0.01)


def test_an_opening_within_the_estimates_doubt_does_not_count():
    articulation = followed([on_circle(degrees) for degrees in np.arange(0, 61, 0.2)])
    assert articulation.has_passed(math.radians(58), 0)
    assert not articulation.has_passed(math.radians(60), 0)


def test_a_drawer_is_measured_in_metres():
    articulation = followed([np.array([-x, 0, 1]) for x in np.arange(0, 0.35, 0.001)])
    assert articulation.describe() == "0.35 m"
    assert articulation.has_passed(0, 0.3)
    assert not articulation.has_passed(0, 0.4)


def test_shutting_again_lowers_the_angle_but_not_the_widest():
    articulation = followed(
        [on_circle(degrees) for degrees in (*np.arange(0, 80, 0.2), *np.arange(80, 50, -0.2))]
    )
    assert np.degrees([articulation.angle, articulation.widest_angle]) == pytest.approx([50, 80], abs=1)


def test_a_head_start_moves_the_closed_handle_back_round_the_hinge():
    articulation = followed([on_circle(degrees) for degrees in np.arange(20, 40, 0.2)])
    articulation.add_head_start(math.radians(20))
    for degrees in np.arange(40, 90.1, 0.2):
        articulation.update(on_circle(degrees))
    assert articulation.describe() == "90 degrees"
    assert articulation.start == pytest.approx(on_circle(0), abs=0.005)


def test_a_slip_sideways_does_not_turn_a_drawer_into_a_door():
    articulation = followed([np.array([-x, 0, 1]) for x in np.arange(0, 0.1, 0.001)])
    articulation.note_force(np.array([-5.0, 0, 0]))
    for slid in np.arange(0, 0.04, 0.001):
        articulation.update(np.array([-0.1 - slid, 15 * slid**2 + slid / 2, 1]))
        articulation.note_force(np.zeros(3))
    assert articulation.point[1] > 0.03
    articulation.rewind()
    assert not articulation.is_revolute
    assert articulation.point == pytest.approx([-0.09, 0, 1], abs=0.01)


def test_sightings_of_the_leaf_put_right_a_track_that_a_slip_has_bent():
    articulation = Articulation(DoorPriors())
    articulation.begin(np.zeros(3))
    for turn in np.radians(np.arange(0, 90.1, 0.25)):
        point = 0.6 * np.array([np.sin(turn), 1 - np.cos(turn), 0])
        articulation.update(point)
        if articulation.is_due_for_a_sighting:
            articulation.see_turn(2 * np.arcsin(np.linalg.norm(point) / (2 * 0.75)), 0.015)
    assert articulation.mechanism.radius == pytest.approx(0.75, abs=0.01)
    assert np.degrees(articulation.angle) == pytest.approx(69, abs=2)
    assert articulation.is_confirmed_by_scan and np.degrees(articulation.opening_sd) < 2


def test_one_glimpse_of_a_room_door_overrules_a_track_that_bends_too_tightly():
    articulation = followed([on_circle(degrees, radius=0.3) for degrees in np.arange(0, 45, 0.2)])
    articulation.expect_a_room_door()
    assert not articulation.has_passed(math.radians(20), 0)
    articulation.see_turn(math.radians(16), math.radians(1), is_in_a_wall=True)
    articulation.update(on_circle(46, radius=0.3))
    assert math.degrees(articulation.angle) == pytest.approx(16, abs=1)
    assert articulation.has_passed(math.radians(11), 0)
