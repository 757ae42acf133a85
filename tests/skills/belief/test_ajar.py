import math

import numpy as np
import pytest

from skills.belief.ajar import ajar_in_wall, ajar_on_carcass
from skills.estimation.mechanism import Mechanism
from skills.estimation.surface import Surface
from skills.planning.wall import Wall
from skills.priors import DoorPriors
from skills.robot.geometry import UP
from skills.robot.handle import Handle

OUT = np.array([1.0, 0, 0])


@pytest.mark.parametrize(("seen", "ajar"), [(12, math.radians(12)), (-12, 0.0), (-40, None)])
def test_a_leaf_that_seems_to_stand_a_little_beyond_shut_is_shut(seen, ajar):
    hinge = Mechanism("revolute", UP, np.array([0, 0.8, 1]), 0.8, 0.01, True)
    assert ajar_in_wall(Wall(np.zeros(3), OUT, math.radians(seen)), hinge, DoorPriors()) == ajar


def test_a_leaf_that_was_nudged_after_it_was_felt_is_not_counted_wider():
    held, hinge = np.array([0.07, 0, 1]), Mechanism("revolute", UP, np.array([0, 0.3, 1]), 0.3, 0.01, True)
    front, told = Surface(OUT, 0.01, 0.08, 0.4), Handle("bar", held, OUT, UP)
    fresh, stale = (ajar_on_carcass(front, told, hinge, held, held + out * OUT) for out in (-0.018, 0.025))
    assert math.degrees(fresh) == pytest.approx(8, abs=1)
    assert stale == pytest.approx(fresh, abs=math.radians(2))
