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
    reached = np.empty((len(poses), len(moves), 3))
    reached[..., 0], reached[..., 1], reached[..., 2] = shifts.real, shifts.imag, moves[:, 2]
    return (reached + poses[:, None]).reshape(-1, 3)


def cells_of(poses: Array, size: float, angle: float) -> np.ndarray:
    """One number for each pose, which those in one cell of a grid share."""
    x, y, heading = np.rint(poses / (size, size, angle)).astype(np.int64).T
    return (x * 100_003 + y) * 1009 + heading % round(math.tau / angle)


def cheapest_in_each(cells: np.ndarray, costs: Array) -> np.ndarray:
    """The indices of the cheapest pose in each cell, cheapest first."""
    order = np.argsort(costs, kind="stable")
    return order[np.sort(np.unique(cells[order], return_index=True)[1])]


def squeeze(room: Array, ample: float) -> Array:
    """0 with ample room, 1 with none, and more beyond."""
    return (1 - np.minimum(room, ample) / ample) ** 2
