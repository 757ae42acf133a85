"""What range scans say about the odometry, and about where a leaf that reaches the floor now stands."""

import math

import numpy as np

from skills.estimation.mechanism import Mechanism
from skills.robot.geometry import Array, norm
from skills.robot.state import Scan

_NEIGHBOURHOOD = 0.8  # m from the handle
_FEWEST_POINTS, _MOST_POINTS = 8, 150
_SEARCHES = ((0.24, 0.04), (0.03, 0.01), (0.006, 0.003))  # m: how far either way, and in what steps
_SAME_SURFACE = 0.04  # m

_LEAF_BAND = (0.25, 0.9)  # of the radius
_LEAF_SECTOR = math.radians(6)  # either way
_FEWEST_ON_LEAF = 5
_AT_THE_CARCASS = math.radians(14)


def odometry_drift(earlier: Scan, later: Scan, around: Array) -> Array:
    """How far things that stand still near a point seem to have moved: x, y, 0 (m). Zero if unknown.

    A surface seen at a slant has few points, and slides along itself in one of the two matches, so only
    as much counts as both find.
    """
    return min(_shift(earlier, later, around), -_shift(later, earlier, around), key=norm)


def _shift(earlier: Scan, later: Scan, around: Array) -> Array:
    reference, present = _near(earlier, around, _NEIGHBOURHOOD), _near(later, around, _NEIGHBOURHOOD + 0.2)
    if min(len(reference), len(present)) < _FEWEST_POINTS:
        return np.zeros(3)
    best, lifted = np.zeros(2), np.column_stack((-2 * present, (present**2).sum(axis=1))).astype(np.float32)

    def mismatch(shifts: Array) -> Array:
        moved = (reference + shifts[:, None]).reshape(-1, 2)
        least = (lifted @ np.vstack((moved.T, np.ones(len(moved))), dtype=np.float32)).min(axis=0)
        squares = (least + (moved**2).sum(axis=1)).reshape(len(shifts), -1)
        # Along a bare wall every shift fits: the smallest wins.
        return np.minimum(squares / _SAME_SURFACE**2, 1).mean(axis=1) + np.linalg.norm(shifts, axis=1)

    for reach, step in _SEARCHES:
        axis = np.arange(-reach, reach + step / 2, step)
        shifts = best + np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
        best = shifts[mismatch(shifts).argmin()]
    return np.array([*best, 0.0])


def _near(scan: Scan, around: Array, reach: float) -> Array:
    """The scan's points within reach of a point, measured from it, and thinned if they are dense."""
    points = scan.points - around[:2]
    points = points[np.hypot(*points.T) < reach]
    return points[:: 1 + len(points) // _MOST_POINTS]


def leaf_moved_to(earlier: Scan, later: Scan, hinge: Mechanism, closed: Array) -> float | None:
    """The opening (rad) at which the later scan shows a leaf and the earlier one showed none, if any.

    `closed` is where the handle was with the leaf shut.
    """
    if hinge.radius is None or abs(hinge.axis[2]) < 0.9:
        return None
    openings = np.radians(np.arange(0, 180, 2))
    before, after = (_points_on_leaf(scan, hinge, closed, openings) for scan in (earlier, later))
    best = after.argmax()
    is_new = after[best] >= _FEWEST_ON_LEAF and before[best] < after[best] / 3
    # The carcass lies where a shut leaf would, so that counts only if the scanner did see the leaf open.
    if openings[best] <= _AT_THE_CARCASS and before[openings > _AT_THE_CARCASS].max() < _FEWEST_ON_LEAF:
        return None
    return float(openings[best]) if is_new else None


def _points_on_leaf(scan: Scan, hinge: Mechanism, closed: Array, openings: Array) -> Array:
    points = (scan.points - hinge.origin[:2]).dot((1, 1j)) / (closed - hinge.origin)[:2].dot((1, 1j))
    angles = np.sign(hinge.axis[2]) * np.angle(
        points[(abs(points) > _LEAF_BAND[0]) & (abs(points) < _LEAF_BAND[1])]
    )
    return (abs(angles - openings[:, None]) < _LEAF_SECTOR).sum(axis=1)
