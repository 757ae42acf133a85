import numpy as np
import pytest
from scipy import interpolate, ndimage

from skills.interpolation import CubicSpline, distance_transform, smoothed, trilinear


@pytest.mark.parametrize("count", [2, 3, 12])
@pytest.mark.parametrize("is_clamped", [False, True])
def test_the_spline_is_scipys(count, is_clamped):
    random = np.random.default_rng(count)
    knots, points = random.uniform(0.1, 1, count).cumsum(), random.normal(size=(count, 3))
    ends = tuple(random.normal(size=(2, 3))) if is_clamped else ()
    ours = CubicSpline(knots, points, ends)
    theirs = interpolate.CubicSpline(knots, points, bc_type=[(1, end) for end in ends] or "natural")
    for derivative in range(3):
        for x in (np.linspace(knots[0] - 0.1, knots[-1] + 0.1, 40), float(knots[-1]), 0.5):
            assert ours(x, derivative) == pytest.approx(theirs(x, derivative))


@pytest.mark.parametrize("count", [2, 5, 40])
def test_smoothing_keeps_the_ends(count):
    points = np.random.default_rng(0).normal(size=(count, 2))
    assert smoothed(points, 2.5)[[0, -1]] == pytest.approx(points[[0, -1]])


def test_away_from_the_ends_smoothing_is_scipys():
    points = np.random.default_rng(0).normal(size=(40, 2))
    assert smoothed(points, 2.5)[10:-10] == pytest.approx(ndimage.gaussian_filter1d(points, 2.5, 0)[10:-10])


def test_trilinear_is_scipys_inside_outside_and_on_the_edge():
    random = np.random.default_rng(0)
    grid = random.normal(size=(4, 5, 6))
    indices = np.column_stack((random.uniform(-1, 6, (3, 300)), (3, 4, 5), (0, 0, 0)))
    assert trilinear(grid, indices, -9) == pytest.approx(
        ndimage.map_coordinates(grid, indices, order=1, cval=-9)
    )
    assert trilinear(grid, np.empty((3, 0)), -9).shape == (0,)


def test_the_distance_transform_is_scipys():
    mask = np.random.default_rng(0).random((15, 21)) > 0.05
    assert distance_transform(mask) == pytest.approx(ndimage.distance_transform_edt(mask))
