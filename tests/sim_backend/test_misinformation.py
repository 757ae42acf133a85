import math

import numpy as np
import pytest

from sim_backend.misinformation import misinformed
from skills.robot.handle import Handle

OUT, UP = np.array([-1.0, 0, 0]), np.array([0, 0, 1.0])


def test_normal_and_direction_are_turned_by_their_errors_and_stay_square():
    told = misinformed(Handle("bar", np.zeros(3), OUT, UP), 0.2, 0.1, None)
    assert told.normal == pytest.approx([-math.cos(0.2), -math.sin(0.2), 0])
    assert told.direction.dot(UP) == pytest.approx(math.cos(0.1))
    assert told.direction.dot(told.normal) == pytest.approx(0)


def test_the_direction_suits_the_kind_that_is_told():
    assert misinformed(Handle("lever", np.zeros(3), OUT, UP), 0, 0.1, "knob").direction is None
    told = misinformed(Handle("knob", np.zeros(3), OUT, None), 0, 0, "bar")
    assert told.kind == "bar" and abs(told.direction[1]) == pytest.approx(1)
