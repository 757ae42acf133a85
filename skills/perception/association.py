"""Which sighting in a new view is the handle that was seen before."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skills.perception.sighting import Sighting
from skills.perception.view import View
from skills.robot.geometry import Array, across, norm, unit

_POINTING_SD, _ODOMETRY_SD = 0.01, 0.012  # rad; m
_GATE = 5.0  # standard deviations
_NEIGHBOURHOOD, _NEIGHBOUR_SD = 0.25, 0.015  # m
# In squared standard deviations.
_LOST_NEIGHBOUR, _FLAT, _UNTRACED, _UNDETECTED = 6.0, 4.0, 10.0, 6.0


@dataclass(frozen=True, eq=False)
class Candidate:
    """A sighting in the odometry frame."""

    view: View
    sighting: Sighting

    @property
    def position(self) -> Array:
        return self.view.to_odometry(self.sighting.position)

    @property
    def normal(self) -> Array:
        return self.view.pose.rotation @ self.sighting.normal

    @property
    def direction(self) -> Array | None:
        return None if self.sighting.direction is None else self.view.pose.rotation @ self.sighting.direction

    @property
    def range(self) -> float:
        return norm(self.sighting.position)

    @property
    def slant(self) -> float:
        """Between the line of sight and the front's normal (rad)."""
        return math.acos(min(1.0, -self.sighting.normal.dot(self.sighting.position) / self.range))

    @property
    def sideways_sd(self) -> float:
        """Across the line of sight, along which a camera errs much more (m)."""
        return _POINTING_SD * self.range + _ODOMETRY_SD


def match(earlier: Candidate, view: View) -> int | None:
    """The index of the view's sighting that is most likely the same handle, if any could be.

    Two knobs may be closer together than the first view's error. But that error moved both alike, so
    the match must also put the neighbours on their own sightings.
    """
    normal, ray = earlier.normal, unit(earlier.position - earlier.view.pose.position)
    before = _offsets(earlier.view, earlier.position, normal)
    neighbours = [offset for offset in before if 2 * _NEIGHBOUR_SD < norm(offset) < _NEIGHBOURHOOD]
    costs = {}
    for index, sighting in enumerate(view.sightings):
        position = view.to_odometry(sighting.position)
        shift = position - earlier.position
        if earlier.direction is not None or earlier.sighting.length is None:
            shift = _but_along_the_bar(shift, Candidate(view, sighting))
        along_sd = earlier.sighting.position_sd + 2 * _ODOMETRY_SD
        cost = (shift.dot(ray) / along_sd) ** 2 + (norm(across(shift, ray)) / earlier.sideways_sd) ** 2
        if cost < _GATE**2:
            now = _offsets(view, position, normal)
            cost += sum(min(_mismatch(offset, now), _LOST_NEIGHBOUR) for offset in neighbours)
            cost += _UNDETECTED * (sighting.score == 0)
            costs[index] = cost + _FLAT * (sighting.relief is None) + _UNTRACED * (sighting.length is None)
    return min(costs, key=costs.__getitem__, default=None)


def _but_along_the_bar(shift: Array, candidate: Candidate) -> Array:
    """The earlier view may have shown only a part of it."""
    direction, half = candidate.direction, (candidate.sighting.length or 0.0) / 2
    return shift if direction is None else shift - direction * np.clip(shift.dot(direction), -half, half)


def _offsets(view: View, origin: Array, normal: Array) -> list[Array]:
    return [across(view.to_odometry(sighting.position) - origin, normal) for sighting in view.sightings]


def _mismatch(offset: Array, offsets: Sequence[Array]) -> float:
    return min(norm(other - offset) / _NEIGHBOUR_SD for other in offsets) ** 2
