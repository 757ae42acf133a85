import numpy as np
import pytest

from skills.planning.recess import hinge_in_recess
from skills.priors import DoorPriors
from skills.robot.handle import Handle
from skills.robot.state import Scan

LEVER = Handle("lever", np.array([-0.055, 0, 1]), np.array([-1.0, 0, 0]), np.array([0, 1.0, 0]))


def scan(right, left, depth):
    """Of a leaf in the plane x = 0 between two jambs, with its wall `depth` nearer and 1 cm of noise."""
    y = np.arange(-2, 2, 0.03)
    x = np.where((y > right) & (y < left), 0, -depth) + np.random.default_rng(0).normal(0, 0.01, len(y))
    return Scan(0.0, np.column_stack((x, y)))


@pytest.mark.parametrize(("right", "left", "side"), [(-0.12, 0.8, 1), (-0.8, 0.12, -1)])
def test_the_hinge_is_at_the_far_jamb_and_the_door_opens_away(right, left, side):
    hinge = hinge_in_recess(LEVER, scan(right, left, 0.08), DoorPriors())
    assert hinge.origin == pytest.approx([0.04, 0.8 * side, 1], abs=0.035)
    assert hinge.tangent(LEVER.position)[0] > 0.98 and not hinge.certain


@pytest.mark.parametrize(
    ("right", "left", "depth"),
    [
        pytest.param(-0.12, 0.8, 0.0, id="flush"),
        pytest.param(-0.6, 0.6, 0.08, id="handle in the middle"),
        pytest.param(-0.1, 0.3, 0.08, id="too narrow"),
        pytest.param(-0.12, 1.6, 0.08, id="too wide"),
    ],
)
def test_nothing_is_guessed_of_what_does_not_look_like_a_pushed_door(right, left, depth):
    assert hinge_in_recess(LEVER, scan(right, left, depth), DoorPriors()) is None
