import numpy as np

from skills.perception.association import Candidate, match
from skills.perception.sighting import Sighting
from skills.perception.view import View
from skills.robot.geometry import Pose


def view_of_knobs(distance, *rights):
    normal = np.array([0, 0, -1.0])
    knobs = [
        Sighting("knob", (0, 0), np.array([right, 0, distance]), normal, None, 1.0, 0.03, 0.03, 0.03)
        for right in rights
    ]
    return View(None, Pose(np.array([0, 0, -distance]), np.eye(3)), tuple(knobs))


def test_of_two_close_knobs_the_same_one_is_taken_though_the_first_view_put_it_nearer_to_the_other():
    far, near = view_of_knobs(2.0, 0.03, 0.075), view_of_knobs(0.8, 0.0, 0.045)
    assert [match(Candidate(far, knob), near) for knob in far.sightings] == [0, 1]


def test_a_handle_far_from_the_expected_place_is_another_one():
    far = view_of_knobs(2.0, 0.0)
    assert match(Candidate(far, far.sightings[0]), view_of_knobs(0.8, 0.3)) is None
