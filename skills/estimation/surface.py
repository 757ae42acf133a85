"""Flat, upright surfaces near a handle, from a range scan."""

import math
from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import UP, Array, across, cross, unit, yaw_rotation

_BAND = 0.022  # m to either side of a line
_TURN_STEP, _LIKELIER, _MOST_POINTS = math.radians(2), 1.4, 40
_NEAREST, _FARTHEST = 0.04, 0.6  # m to the side of the handle; the narrowest room door reaches farther
_FEWEST_POINTS, _SHORTEST = 7, 0.15  # m
_WIDEST_GAP = 0.1  # m
_LEAST_NOISE = 0.003  # m
_SAME_WAY_SDS, _PLAINLY_BETTER = 3.0, 0.7


@dataclass(frozen=True, eq=False)
class Surface:
    normal: Array
    """Level, and towards the handle's side."""
    normal_sd: float
    """rad."""
    depth: float
    """How far it is behind the handle (m)."""
    length: float
    """Of the part that was seen (m)."""
    is_recessed: bool = False
    """It lies behind a wall that stands to one side of the handle."""


def surface_beside(
    position: Array,
    normal: Array,
    points: Array,
    side: float,
    turn: float,
    depths: tuple[float, float],
    farthest: float = _FARTHEST,
    likely: Array | None = None,
) -> Surface | None:
    """The line with most points to one side of a handle: 1 is the robot's left, -1 its right, and 0 both.

    It is within `turn` (rad) of facing along `normal`, and passes behind the handle within `depths` (m).
    A `likely` normal wins over a line that only cuts across the step from a leaf to its wall.
    """
    out = unit(across(normal, UP))
    near = (points - position[:2]).dot(np.array((out[:2], cross(out, UP)[:2])).T)
    aside = near[:, 1] * side if side else np.abs(near[:, 1])
    is_near = (aside > _NEAREST * abs(side)) & (aside < farthest) & (np.abs(near[:, 0]) < 2 * _FARTHEST)
    ahead, left = near[is_near][:: max(1, int(is_near.sum()) // _MOST_POINTS)].T
    if len(left) < _FEWEST_POINTS:
        return None
    # A Hough transform of ahead = slope * left - depth, and then least squares.
    turns, behind = np.arange(-turn, turn, _TURN_STEP), np.arange(*depths, _BAND / 3)
    misses = ahead - np.tan(turns)[:, None, None] * left + behind[:, None]
    votes = np.maximum(1 - (misses / _BAND) ** 2, 0).sum(axis=2)
    if likely is not None and (is_likely := np.abs(turns - turn_between(out, likely)) < _TURN_STEP).any():
        votes[is_likely] *= _LIKELIER
        is_near = np.abs(misses[np.unravel_index(votes.argmax(), votes.shape)]) < 3 * _BAND
        levels = ahead - math.tan(turn_between(out, likely)) * left
        if _is_a_step(left[is_near], levels[is_near]):
            votes[~is_likely] = 0
    miss = misses[np.unravel_index(votes.argmax(), votes.shape)]
    for _ in range(2):
        on_line = np.abs(miss) < _BAND
        if on_line.sum() < _FEWEST_POINTS or np.ptp(left[on_line]) < _SHORTEST:
            return None
        slope, offset = np.polyfit(left[on_line], ahead[on_line], 1)
        miss = ahead - slope * left - offset
    if abs(math.atan(slope)) > turn or not depths[0] - _BAND / 2 < -offset < depths[1] + _BAND / 2:
        return None
    sd = max(miss[on_line].std(ddof=2), _LEAST_NOISE) / (left[on_line].std() * math.sqrt(on_line.sum()))
    seen = yaw_rotation(math.atan(slope)).dot(out)
    return Surface(seen, float(sd), -float(offset) / math.hypot(1, slope), float(np.ptp(left[on_line])))


def _is_a_step(left: Array, ahead: Array) -> bool:
    """Whether points lie on two levels, one after the other, much better than on any one line."""
    if len(left) < _FEWEST_POINTS:
        return False
    levels = ahead[left.argsort()]
    on_levels = min(
        cut * levels[:cut].var() + (len(levels) - cut) * levels[cut:].var() for cut in range(1, len(levels))
    )
    off_line = ahead - np.polyval(np.polyfit(left, ahead, 1), left)
    return bool(on_levels < _PLAINLY_BETTER * off_line.dot(off_line))


def face_behind(
    position: Array,
    normal: Array,
    points: Array,
    turn: float,
    depths: tuple[float, float],
    likely: Array | None = None,
) -> Surface | None:
    """What the handle stands on or over. Of a leaf and the wall to which it is askew, that is the leaf."""
    left, right = (
        surface_beside(position, normal, points, side, turn, depths, likely=likely) for side in (1, -1)
    )
    if left is None or right is None:
        return surface_beside(position, normal, points, 0, turn, depths, likely=likely)
    askew = turn_between(right.normal, left.normal)
    # A shallow step from the leaf to the wall tilts both lines, in opposite ways.
    tilts = [0.0, 0.0] if likely is None else [turn_between(likely, side.normal) for side in (left, right)]
    is_stepped = abs(sum(tilts)) / 2 < min(map(abs, tilts))
    if abs(askew) > _SAME_WAY_SDS * math.hypot(left.normal_sd, right.normal_sd) and not is_stepped:
        # They meet at the hinge, which is on the leaf's side.
        return left if (left.depth - right.depth) * askew > 0 else right
    weights = np.array((left.normal_sd, right.normal_sd)) ** -2
    mean, step = unit(weights.dot((left.normal, right.normal))), abs(left.depth - right.depth)
    depth = max(left.depth, right.depth) if step > _BAND else (left.depth + right.depth) / 2
    return Surface(mean, weights.sum() ** -0.5, depth, left.length + right.length, step > _BAND)


def run_length(start: Array, way: Array, points: Array) -> float:
    """How far the scanned points go on from a start, along a line and with no gap (m)."""
    offsets = points - start[:2]
    along = offsets.dot(way[:2])
    along = np.sort(along[(np.abs(offsets.dot((-way[1], way[0]))) < 2 * _BAND) & (along > 0)])
    ends = np.append(0.0, along)
    return float(ends[np.append(np.diff(ends) > _WIDEST_GAP, True).argmax()])


def turn_between(first: Array, second: Array) -> float:
    """From one direction to another, anticlockwise about the vertical (rad)."""
    return math.atan2(cross(first, second)[2], first[:2].dot(second[:2]))
