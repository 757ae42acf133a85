import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from skills.estimation.fit import fit_mechanism


def arc(radius, degrees, noise=0.0, seed=0, count=200):
    """Anticlockwise about z, round the origin."""
    angles = np.radians(np.linspace(0, degrees, count))
    points = radius * np.c_[np.cos(angles), np.sin(angles), np.zeros(count)]
    return points + np.random.default_rng(seed).normal(size=points.shape) * noise


@pytest.mark.parametrize("degrees", [40, 90, 180, 270])
@pytest.mark.parametrize("seed", range(5))
def test_any_hinge_in_space(seed, degrees):
    rotation, centre = Rotation.random(random_state=seed), np.array([3.0, -2.0, 1.0])
    hinge = fit_mechanism(rotation.apply(arc(0.45, degrees)) + centre)
    assert hinge.certain
    assert hinge.radius == pytest.approx(0.45, rel=0.005)
    assert hinge.axis == pytest.approx(rotation.apply([0, 0, 1]), abs=0.03)
    assert hinge.origin == pytest.approx(centre, abs=0.015)


@pytest.mark.parametrize("direction", [(1, 0, 0), (0, 0, -1), (0.6, -0.48, 0.64)])
def test_any_slide_in_space(direction):
    slide = fit_mechanism(np.linspace(0, 0.3, 50)[:, None] * direction + 1.0)
    assert (slide.kind, slide.radius, slide.certain) == ("prismatic", None, True)
    assert slide.axis == pytest.approx(direction, abs=1e-6)
    assert slide.origin == pytest.approx([1, 1, 1], abs=0.005)


def test_the_way_from_the_start_is_opening_even_if_the_door_shuts_again():
    opening = arc(0.4, 80, 0.001)
    assert fit_mechanism(np.vstack([opening, opening[::-1]])).axis == pytest.approx([0, 0, 1])
    assert fit_mechanism(opening[::-1]).axis == pytest.approx([0, 0, -1])


def test_a_leaning_hinge_is_not_forced_upright():
    lean = Rotation.from_euler("x", 10, degrees=True)
    assert fit_mechanism(lean.apply(arc(0.5, 90, 0.0005))).axis == pytest.approx(
        lean.apply([0, 0, 1]), abs=0.01
    )


@pytest.mark.parametrize(
    ("radius", "degrees", "bound"), [(0.35, 30, 0.03), (0.85, 15, 0.05), (0.4, 90, 0.005)]
)
def test_short_arcs_are_unbiased_and_the_deviation_covers_the_error(radius, degrees, bound):
    hinges = [fit_mechanism(arc(radius, degrees, 0.001, seed)) for seed in range(30)]
    errors = np.array([hinge.radius - radius for hinge in hinges])
    assert np.median(np.abs(errors)) < bound * radius
    assert np.all(np.abs(errors) < [3 * hinge.radius_sd for hinge in hinges])


def test_glitches_do_not_move_the_fit():
    points = arc(0.4, 90, 0.001)
    points[::17] += np.random.default_rng(1).normal(size=points[::17].shape) * 0.3
    assert fit_mechanism(points).radius == pytest.approx(0.4, rel=0.01)


def test_a_gentle_bend_is_a_slide():
    assert fit_mechanism(arc(4.0, 8)).kind == "prismatic"


def test_a_short_track_is_not_certain():
    assert not fit_mechanism(arc(0.8, 3, 0.0003)).certain


@pytest.mark.parametrize(
    "points", [np.empty((0, 3)), np.ones((1, 3)), np.ones((50, 3)), arc(0.4, 1), arc(0.4, 0, noise=0.02)]
)
def test_no_motion_gives_nothing(points):
    assert fit_mechanism(points) is None
