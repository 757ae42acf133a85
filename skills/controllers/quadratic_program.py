"""The small quadratic program of the whole-body controller, solved by DAQP."""

from functools import cache

import daqp
import numpy as np

from skills.robot.geometry import Array


def solve_within(
    hessian: Array, pull: Array, lower: Array, upper: Array, gradient: Array, room: Array
) -> Array:
    """The d that minimises d H d / 2 - pull d within its bounds, and with -gradient d <= room.

    Where a negative room asks for more than can be done, it is enough to come no nearer.
    """
    rows, ceiling = np.ascontiguousarray(gradient), np.concatenate((upper, _unbounded(len(room))))
    solved, _, status, _ = daqp.solve(hessian, -pull, rows, ceiling, np.concatenate((lower, -room)))
    if status > 0:
        return np.asarray(solved)
    if (room < 0).any():
        return solve_within(hessian, pull, lower, upper, gradient, np.maximum(room, 0))
    return np.zeros(len(pull))


@cache
def _unbounded(count: int) -> Array:
    return np.full(count, 1e30)
