import math

import numpy as np
import pytest

from skills.robot.state import Beams


def test_a_dense_sweep_is_thinned_without_bias_and_keeps_a_pole():
    bearings = np.linspace(-math.pi, math.pi, 1440, endpoint=False)
    ranges = 2 + np.random.default_rng(0).normal(0, 0.01, len(bearings))
    ranges[720] = 1.0
    distances = np.hypot(*Beams(np.zeros(3), bearings, ranges, 3.0).points.T)
    assert len(distances) == 240 and distances.min() == pytest.approx(1.0)
    assert np.median(distances) == pytest.approx(2, abs=0.003)
