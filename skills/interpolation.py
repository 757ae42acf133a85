"""Splines, smoothing and grids for the planners that every run uses.

SciPy has all of these, and the tests hold them to it. Importing SciPy's takes a quarter of a short run.
"""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np

from skills.robot.geometry import Array

_CORNERS = np.indices((2, 2, 2)).reshape(3, 8)


class CubicSpline:
    """Through points (n, d) at knots `x`, with a continuous second derivative.

    Its ends have the given first derivatives, or else no curvature.
    """

    def __init__(self, x: Array, points: Array | Sequence[Array], ends: Sequence[Array] = ()) -> None:
        self.x, values = np.asarray(x, float), np.asarray(points, float)
        spans, inner = np.diff(self.x), np.arange(1, len(values) - 1)
        chords = np.diff(values, axis=0) / spans[:, None]
        matrix, right = np.eye(len(values)), np.empty_like(values)
        matrix[inner, inner - 1], matrix[inner, inner + 1] = spans[1:], spans[:-1]
        matrix[inner, inner] = 2 * (spans[1:] + spans[:-1])
        right[inner] = 3 * (spans[1:, None] * chords[:-1] + spans[:-1, None] * chords[1:])
        if ends:
            right[0], right[-1] = ends
        else:
            matrix[0, 1] = matrix[-1, -2] = 0.5
            right[0], right[-1] = 1.5 * chords[0], 1.5 * chords[-1]
        slopes = np.linalg.solve(matrix, right)
        excess = (slopes[:-1] + slopes[1:] - 2 * chords) / spans[:, None]
        cubic, square = excess / spans[:, None], (chords - slopes[:-1]) / spans[:, None] - excess
        self._inner, self._starts = self.x[1:-1].tolist(), self.x.tolist()
        self._coefficients = np.stack((values[:-1], slopes[:-1], square, cubic), axis=1)
        """Of each piece, by rising power: (pieces, 4, d)."""

    def __call__(self, x: Array | float, derivative: int = 0) -> Array:
        if isinstance(x, float):  # as in every control cycle
            index = bisect_right(self._inner, x)
            return np.array(_powers(x - self._starts[index], derivative)).dot(self._coefficients[index])
        piece = self.x[1:-1].searchsorted(x, "right")
        powers = np.stack(_powers(x - self.x[piece], derivative), axis=-1)
        return (powers[..., None, :] @ self._coefficients[piece])[..., 0, :]


def _powers(t: Any, derivative: int) -> tuple[Any, ...]:
    """A derivative of 1, t, t^2 and t^3, for a number or an array."""
    zero = 0 * t
    if derivative == 0:
        return zero + 1, t, t * t, t * t * t
    return (zero, zero + 1, 2 * t, 3 * t * t) if derivative == 1 else (zero, zero, zero + 2, 6 * t)


def smoothed(points: Array, deviation: float) -> Array:
    """Points (n, d) under a Gaussian filter of so many samples, with both ends where they were."""
    reach = int(4 * deviation + 0.5)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / deviation) ** 2)
    padded = np.pad(points, ((reach, reach), (0, 0)), "reflect", reflect_type="odd")
    return np.column_stack([np.convolve(axis, kernel / kernel.sum(), "valid") for axis in padded.T])


def trilinear(grid: Array, indices: Array, outside: float) -> Array:
    """The values of a grid at fractional indices, (3, n)."""
    last, strides = np.array(grid.shape)[:, None] - 1.0, np.array((grid[0].size, grid.shape[2], 1.0))
    within = np.minimum(np.maximum(indices, 0.0), last)
    cells = np.minimum(np.floor(within), last - 1)
    values = grid.take(strides.dot(cells).astype(np.intp) + strides.dot(_CORNERS).astype(np.intp)[:, None])
    for fraction in within - cells:
        values, rise = values[: len(values) // 2], values[len(values) // 2 :]
        rise -= values
        rise *= fraction
        values += rise
    return np.where((within == indices).all(axis=0), values[0], outside)


def distance_transform(mask: Array) -> Array:
    """From each cell of a small two-dimensional mask to the nearest that is false, in cells."""
    squares = np.where(mask, float(sum(mask.shape)) ** 2, 0.0)
    for _ in range(2):
        steps = np.arange(len(squares))
        squares = (squares + ((steps[:, None] - steps) ** 2)[..., None]).min(axis=1).T
    return np.sqrt(squares)
