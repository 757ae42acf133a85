import numpy as np
import pytest

from skills.controllers.direction_filter import DirectionFilter

X, Y = np.array([1.0, 0, 0]), np.array([0, 1.0, 0])


def fed(velocities, window=0.5, dead_zone=0.004):
    heading = DirectionFilter(X + Y, window, dead_zone, period=0.01)
    return [heading.update(velocity) for velocity in velocities][-1]


def test_it_averages_over_the_window_and_no_further():
    # The last 50 samples are 30 along x and 20 along y.
    assert fed([0.05 * X] * 200 + [0.05 * Y] * 20) == pytest.approx(np.array([3, 2, 0]) / 13**0.5)


@pytest.mark.parametrize("window", [0.3, 1.0])
def test_on_a_circle_it_lags_by_half_the_window(window):
    angles = 0.2 * 0.01 * (np.arange(300) + 0.5)  # 0.2 rad/s, in the middle of each sample
    x, y, _ = fed([0.05 * (np.cos(angle) * X + np.sin(angle) * Y) for angle in angles], window)
    assert np.arctan2(y, x) == pytest.approx(0.2 * (3 - window / 2))


def test_noise_within_the_dead_zone_leaves_the_first_direction():
    noise = np.random.default_rng(0).normal(0, 0.005, (500, 3))
    assert fed(noise) == pytest.approx((X + Y) / 2**0.5)
    assert fed(noise, dead_zone=0) != pytest.approx((X + Y) / 2**0.5, abs=0.05)


def test_a_rebound_does_not_turn_it_round():
    assert fed([0.05 * X] * 50 + [-0.05 * X] * 100) == pytest.approx(X)
