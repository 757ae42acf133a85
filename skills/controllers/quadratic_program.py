"""The small quadratic program of the whole-body controller, solved by DAQP."""

import daqp
import numpy as np

from skills.robot.geometry import Array


def solve_within(
    hessian: Array, pull: Array, lower: Array, upper: Array, gradient: Array, room: Array
) -> Array:
    """The d that minimises d H d / 2 - pull d within its bounds, and with -gradient d <= room.

    Where a negative room asks for more than can be done, it is enough to come no nearer.
    """
    rows, floor = np.ascontiguousarray(-gradient), np.concatenate((lower, np.full(len(room), -1e30)))
    for bound in (room, np.maximum(room, 0)):
        solved, _, status, _ = daqp.solve(hessian, -pull, rows, np.concatenate((upper, bound)), floor)
        if status > 0:
            return np.asarray(solved)
    return np.zeros(len(pull))
