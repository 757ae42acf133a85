"""Looking at triangles from one side: a height map of them, and what a single ray passes through."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skills.robot.geometry import Array

Mask = NDArray[np.bool_]
SAME_HIT = 1e-6  # m


@dataclass(frozen=True, eq=False)
class Relief:
    """The highest z over each cell of a grid in x and y; minus infinity where there is nothing."""

    heights: Array
    corner: Array
    cell: float

    @staticmethod
    def of(triangles: Array, cell: float) -> "Relief":
        corner = triangles[..., :2].min(axis=(0, 1))
        in_cells = np.dstack([(triangles[..., :2] - corner) / cell - 0.5, triangles[..., 2]])
        heights = np.full(np.ceil(in_cells[..., :2].max(axis=(0, 1))).astype(int) + 1, -np.inf)
        rows, starts, ends = _scan_lines(in_cells)
        line, columns = _whole_numbers_between(starts[:, 1], ends[:, 1])
        slopes = (ends[:, 2] - starts[:, 2]) / np.maximum(ends[:, 1] - starts[:, 1], 1e-9)
        np.maximum.at(
            heights, (rows[line], columns), starts[line, 2] + slopes[line] * (columns - starts[line, 1])
        )
        return Relief(heights, corner, cell)

    def points(self, mask: Mask) -> Array:
        return np.c_[self.corner + (np.argwhere(mask) + 0.5) * self.cell, self.heights[mask]]


def ray_hits(triangles: Array, origin: Array, direction: Array) -> Array:
    """The distances at which a ray crosses the triangles, nearest first (Moeller and Trumbore)."""
    first, second = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    offset = origin - triangles[:, 0]
    across_second, across_first = np.cross(direction, second), np.cross(offset, first)
    determinant = (first * across_second).sum(axis=1)
    determinant[np.abs(determinant) < 1e-18] = np.nan
    u, v = (offset * across_second).sum(axis=1) / determinant, across_first @ direction / determinant
    distances = (second * across_first).sum(axis=1) / determinant
    hits = np.sort(distances[(np.minimum(u, v) >= -1e-9) & (u + v <= 1 + 1e-9) & (distances >= 0)])
    return hits[np.diff(hits, prepend=-np.inf) > SAME_HIT]


def _scan_lines(triangles: Array) -> tuple[NDArray[np.intp], Array, Array]:
    """Each row of cells that each triangle covers, and the points where it enters and leaves."""
    by_x = np.take_along_axis(triangles, np.argsort(triangles[..., :1], axis=1), axis=1)
    triangle, rows = _whole_numbers_between(by_x[:, 0, 0], by_x[:, 2, 0])
    low, middle, high = by_x[triangle].transpose(1, 0, 2)

    def on_edge(start: Array, end: Array) -> Array:
        fraction = (rows - start[:, 0]) / np.maximum(end[:, 0] - start[:, 0], 1e-9)
        return start + fraction.clip(0, 1)[:, None] * (end - start)

    long = on_edge(low, high)
    short = np.where((rows < middle[:, 0])[:, None], on_edge(low, middle), on_edge(middle, high))
    long_first = (long[:, 1] < short[:, 1])[:, None]
    return rows, np.where(long_first, long, short), np.where(long_first, short, long)


def _whole_numbers_between(lows: Array, highs: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """All whole numbers in all the intervals: the index of each one's interval, and the number."""
    firsts = np.ceil(lows).astype(np.intp)
    counts = np.maximum(np.floor(highs).astype(np.intp) - firsts + 1, 0)
    interval = np.repeat(np.arange(len(counts)), counts)
    return interval, firsts[interval] + np.arange(counts.sum()) - (np.cumsum(counts) - counts)[interval]
