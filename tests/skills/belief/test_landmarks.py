import numpy as np
import pytest

from skills.belief.landmarks import Landmarks
from skills.robot.state import Scan

HANDLE, OUT = np.array([0.0, 0.0, 0.9]), np.array([1.0, 0.0, 0.0])


def after_an_errand(shut, opened, shut_again):
    """Each is how far out the one surface stands that the scanner sees."""
    random, landmarks, across = np.random.default_rng(0), Landmarks(), np.linspace(-0.4, 0.4, 40)
    for depth, distance in [(shut, 0.0)] * 5 + [(opened, 0.4)] + [(shut_again, 0.0)] * 5:
        points = np.column_stack((random.normal(depth, 0.01, len(across)), across))

        landmarks.note(Scan(0.0, points), distance)
    return landmarks


def test_a_plinth_shows_the_drift():
    assert after_an_errand(-0.1, -0.09, -0.085).drift(HANDLE, OUT) == pytest.approx(0.015, abs=0.003)


def test_a_front_that_reaches_the_floor_does_not_pass_its_gap_off_as_drift():
    assert after_an_errand(-0.05, 0.35, -0.035).drift(HANDLE, OUT) is None


def test_a_plinth_shows_no_drift_along_itself():
    assert after_an_errand(-0.1, -0.1, -0.1).drift(HANDLE, np.array([0.0, 1.0, 0.0])) is None
