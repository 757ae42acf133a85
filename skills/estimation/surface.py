"""Flat, upright surfaces near a handle, from a range scan."""

import math
from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import UP, Array, across, cross, unit, yaw_rotation

_BAND = 0.025  # m to either side of a line
_NEAREST, _FARTHEST = 0.04, 0.6  # m to the side of the handle; the narrowest room door reaches farther
_FEWEST_POINTS, _SHORTEST = 7, 0.15  # m
_LEAST_NOISE = 0.003  # m
_SAME_WAY_SDS = 3.0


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


def surface_beside(
    position: Array, normal: Array, points: Array, side: float, turn: float, depths: tuple[float, float]
) -> Surface | None:
    """The line with most points to one side of a handle: 1 is the robot's left, -1 its right, and 0 both.

    It is within `turn` (rad) of facing along `normal`, and passes behind the handle within `depths` (m).
    """
    out = unit(across(normal, UP))
    near = (points - position[:2]).dot(np.array((out[:2], cross(out, UP)[:2])).T)
    aside = near[:, 1] * side if side else np.abs(near[:, 1])
    ahead, left = near[
        (aside > _NEAREST * abs(side)) & (aside < _FARTHEST) & (np.abs(near[:, 0]) < 2 * _FARTHEST)
    ].T
    if len(left) < _FEWEST_POINTS:
        return None
    # A Hough transform of ahead = slope * left - depth, and then least squares.
    slopes, behind = np.tan(np.arange(-turn, turn, math.radians(2))), np.arange(*depths, _BAND / 2)
    misses = ahead - slopes[:, None, None] * left + behind[:, None]
    best = np.unravel_index(np.maximum(1 - (misses / _BAND) ** 2, 0).sum(axis=2).argmax(), misses.shape[:2])
    miss = misses[best]
    for _ in range(2):
        on_line = np.abs(miss) < _BAND
        if on_line.sum() < _FEWEST_POINTS or np.ptp(left[on_line]) < _SHORTEST:
            return None
        slope, offset = np.polyfit(left[on_line], ahead[on_line], 1)
        miss = ahead - slope * left - offset
    if abs(math.atan(slope)) > turn or not depths[0] - _BAND / 2 < -offset < depths[1] + _BAND / 2:
        return None
    sd = max(miss[on_line].std(ddof=2), _LEAST_NOISE) / (left[on_line].std() * math.sqrt(on_line.sum()))
    return Surface(
        yaw_rotation(math.atan(slope)).dot(out), float(sd), -float(offset), float(np.ptp(left[on_line]))
    )


def face_behind(
    position: Array, normal: Array, points: Array, turn: float, depths: tuple[float, float]
) -> Surface | None:
    """What the handle stands on or over. Of a leaf and the wall to which it is askew, that is the leaf."""
    left, right = (surface_beside(position, normal, points, side, turn, depths) for side in (1, -1))
    if left is None or right is None:
        return surface_beside(position, normal, points, 0, turn, depths)
    askew = turn_between(right.normal, left.normal)
    if abs(askew) > _SAME_WAY_SDS * math.hypot(left.normal_sd, right.normal_sd):
        # They meet at the hinge, which is on the leaf's side.
        return left if (left.depth - right.depth) * askew > 0 else right
    weights = np.array((left.normal_sd, right.normal_sd)) ** -2
    mean = unit(weights.dot((left.normal, right.normal)))
    return Surface(mean, weights.sum() ** -0.5, max(left.depth, right.depth), left.length + right.length)


def turn_between(first: Array, second: Array) -> float:
    """From one direction to another, anticlockwise about the vertical (rad)."""
    return math.atan2(cross(first, second)[2], first[:2].dot(second[:2]))
