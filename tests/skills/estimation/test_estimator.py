import math

import numpy as np
import pytest

from skills.estimation import estimator as estimator_module
from skills.estimation.estimator import MechanismEstimator
from skills.estimation.knots import MOST_KNOTS

RADII = np.linspace(0.2, 1.1, 30)


def ramp(fraction):
    fraction = np.clip(fraction, 0, 1)
    return fraction**2 * (3 - 2 * fraction)


def pull(seed, radius=None, slip=0.0, length=None):
    """A tool's path along x, turning left: noise, drift, seating and a slide along the handle half way."""
    random = np.random.default_rng(seed)
    length = length or (radius * math.pi / 2 if radius else random.uniform(0.2, 0.7))
    travel = np.arange(0, length, random.uniform(0.0005, 0.0012))
    seat = random.normal(size=3)
    seat *= random.uniform(0.001, 0.005) / np.linalg.norm(seat)
    offset = (ramp(travel / random.uniform(0.01, 0.03)) - 1)[:, None] * seat
    offset[:, 1 + seed % 2] += slip * ramp((travel - 0.6 * length) / random.uniform(0.005, 0.05))
    ahead, left, up = offset.T
    if radius:
        sin, cos = np.sin(travel / radius), np.cos(travel / radius)
        points = np.c_[(radius - left) * sin + ahead * cos, radius - (radius - left) * cos + ahead * sin, up]
    else:
        points = np.c_[travel + ahead, left, up]
    heading = random.uniform(0, math.tau) + travel
    points[:, :2] += 0.005 * np.cumsum(np.c_[np.cos(heading), np.sin(heading)], axis=0) * travel[1]
    return points + random.normal(size=points.shape) * random.uniform(0.0001, 0.0003)


def estimates(points, estimator=None):
    """Each new estimate, with the point at which it was made."""
    estimator = estimator or MechanismEstimator()
    found = []
    for point in points:
        before = estimator.estimate
        estimator.add(point)
        if estimator.estimate is not before:
            found.append((point, estimator.estimate))
    return found


@pytest.mark.parametrize(("seed", "radius"), list(enumerate(RADII)))
def test_a_door_is_known_early_steered_well_and_measured_to_two_percent(seed, radius):
    found = estimates(pull(seed, radius))
    point, first_certain = next(pair for pair in found if pair[1].certain)
    assert first_certain.kind == "revolute"
    assert np.linalg.norm(point) < 0.16
    for point, estimate in found:
        if np.linalg.norm(point) > 0.04:
            true_tangent = np.array([radius - point[1], point[0], 0]) / radius
            assert estimate.tangent(point) @ true_tangent > math.cos(math.radians(15))
        if estimate.kind == "revolute":
            assert estimate.axis[2] > 0.98
            assert abs(estimate.radius - radius) < 4 * estimate.radius_sd
    assert found[-1][1].radius == pytest.approx(radius, rel=0.02)


@pytest.mark.parametrize("slip", [0.0, 0.04])
@pytest.mark.parametrize("seed", range(20))
def test_a_drawer_is_never_taken_for_a_door(seed, slip):
    found = [estimate for _, estimate in estimates(pull(seed, slip=slip))]
    assert {estimate.kind for estimate in found} == {"prismatic"}
    assert not found[0].certain
    assert found[-1].certain
    assert found[-1].axis[0] > math.cos(math.radians(2))


@pytest.mark.parametrize(("seed", "radius"), list(enumerate(RADII[::3])))
def test_the_hinge_stays_put_when_the_hook_slides_along_the_handle(seed, radius):
    final = estimates(pull(seed, radius, slip=0.04))[-1][1]
    assert math.dist(final.origin[:2], (0, radius)) < 0.03 * radius
    assert final.radius == pytest.approx(radius, rel=0.03)


def test_a_flap_gets_a_horizontal_axis():
    final = estimates(pull(0, 0.5)[:, [0, 2, 1]] * [1, 1, -1])[-1][1]
    assert final.axis == pytest.approx([0, 1, 0], abs=0.01)
    assert final.origin == pytest.approx([0, 0, -0.5], abs=0.01)


@pytest.mark.parametrize("offset", [(0.015, 0.015, 0.01), (-0.02, -0.01, 0.0)])
@pytest.mark.parametrize("at", [5, 60, 300])
def test_a_new_grip_may_be_offset(at, offset):
    points, estimator = pull(1, 0.5), MechanismEstimator()
    estimates(points[:at], estimator)
    estimator.skip()
    turned = np.arctan2(points[at:, 0], 0.5 - points[at:, 1])
    on_the_leaf = (offset[0] + 1j * offset[1]) * np.exp(1j * turned)
    shifted = points[at:] + np.c_[on_the_leaf.real, on_the_leaf.imag, np.full(len(turned), offset[2])]
    assert estimates(shifted, estimator)[-1][1].origin[:2] == pytest.approx([0, 0.5], abs=0.01)


def test_standing_still_gives_no_estimate():
    assert not estimates(np.random.default_rng(0).normal(size=(2000, 3)) * 0.0003)


def test_moving_back_leaves_the_estimate_alone():
    points, estimator = pull(2, 0.4), MechanismEstimator()
    estimates(points, estimator)
    assert not estimates(points[-20::-1], estimator)


@pytest.mark.parametrize("glitch", [math.nan, math.inf, 5.0])
def test_a_glitch_is_ignored(glitch):
    points = pull(3, 0.4)
    points[50] = glitch
    assert estimates(points)[-1][1].radius == pytest.approx(0.4, rel=0.02)


def test_a_long_pull_is_fitted_from_no_more_knots_and_less_often(monkeypatch):
    sizes, fit = [], estimator_module.fit_knots
    monkeypatch.setattr(
        estimator_module, "fit_knots", lambda knots, priors: sizes.append(len(knots)) or fit(knots, priors)
    )
    short, long = (len(estimates(pull(0, length=length))) for length in (0.3, 3.0))
    assert max(sizes) == MOST_KNOTS
    assert long < 3 * short
