"""The short moves that a drive can make, and the bookkeeping of a search over them."""

import math
from functools import cache
from itertools import product

import numpy as np

from skills.robot.geometry import Array

_TURNS = (0.0, 0.04, -0.04, 0.12, -0.12, 0.28, -0.28)  # rad
_STRIDES = (0.0, 0.03, -0.03, 0.06, -0.06, 0.1, -0.1, 0.15, -0.15)  # m
_RINGS = ((0.03, 4), (0.07, 8), (0.13, 8))  # m, and in how many directions


@cache
def moves_of(drive: str) -> Array:
    """Forward, left and turn, each made along an arc: (n, 3). The first is to stand still."""
    if drive != "holonomic":
        return np.array([(stride, 0.0, turn) for stride, turn in product(_STRIDES, _TURNS)])
    shifts = [0j, *(size * np.exp(1j * math.tau * k / count) for size, count in _RINGS for k in range(count))]
    return np.array(
        [(shift.real, shift.imag, turn) for shift, turn in product(shifts, (0, 0.06, -0.06, 0.16, -0.16))]
    )


def after_moves(poses: Array, moves: Array) -> Array:
    """Where each move leads from each pose, with a pose's moves together: (poses * moves, 3)."""
    shifts = np.outer(np.exp(1j * poses[:, 2]), (moves[:, 0] + 1j * moves[:, 1]) * np.exp(0.5j * moves[:, 2]))
    reached = shifts.real + poses[:, :1], shifts.imag + poses[:, 1:2], moves[:, 2] + poses[:, 2:]
    return np.array(reached).reshape(3, -1).T  # Each column is in one piece, as they are used one by one.


def cells_of(poses: Array, size: float, angle: float) -> np.ndarray:
    """One number for each pose, which those in one cell of a grid share."""
    x, y, turns = poses.T
    heading, count = np.rint(turns / angle), round(math.tau / angle)
    heading -= count * np.floor(heading / count)
    return ((np.rint(x / size) * 100_003 + np.rint(y / size)) * 1009 + heading).astype(np.int64)


def cheapest_in_each(cells: np.ndarray, costs: Array) -> np.ndarray:
    """The indices of the cheapest pose in each cell, cheapest first. Of equals, the first counts."""
    if not len(cells):
        return np.empty(0, np.intp)
    by_cell = cells.argsort()  # A stable sort of them all would take several times as long.
    cells, sorted_costs = cells[by_cell], costs[by_cell]
    begins = np.concatenate(((True,), cells[1:] != cells[:-1])).nonzero()[0]
    least = np.minimum.reduceat(sorted_costs, begins).repeat(np.diff(begins, append=len(cells)))
    best = np.sort(np.minimum.reduceat(np.where(sorted_costs > least, len(cells), by_cell), begins))
    return best[costs[best].argsort(kind="stable")]


def squeeze(room: Array, ample: float) -> Array:
    """0 with ample room, 1 with none, and more beyond."""
    return (1 - np.minimum(room, ample) / ample) ** 2
