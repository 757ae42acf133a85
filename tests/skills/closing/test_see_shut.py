import numpy as np
import pytest

from skills.closing.see_shut import gap_in
from skills.planning.doorway import Doorway

DOORWAY = Doorway(np.zeros(2), np.array([1.0, 0]), np.array([0, 1.0]), False, np.array([0.8, 0.055]), 0.16)


def scanned(gap, askew=0.0, walls=True):
    """A leaf with a gap at its handle, in a wall whose direction the robot has wrong by `askew`."""
    random = np.random.default_rng(0)
    along = random.uniform(-1.5, 2.5, 3000) if walls else random.uniform(0, 0.9, 700)
    ahead = np.where((along > 0) & (along < 0.9), gap * along / 0.8, 0.05) + askew * along
    return np.column_stack((along, ahead + random.normal(0, 0.01, len(along))))


@pytest.mark.parametrize("askew", [0.0, 0.08])
@pytest.mark.parametrize("gap", [0.0, 0.015, 0.1])
def test_the_gap_is_measured_against_the_wall(gap, askew):
    measured, deviation = gap_in(DOORWAY, scanned(gap, askew))
    assert deviation < 0.003
    assert measured == pytest.approx(gap, abs=3 * deviation)


def test_without_a_wall_nothing_is_known():
    assert gap_in(DOORWAY, scanned(0.0, walls=False)) is None
