"""The wall that a door hangs in, from the range scan. A leaf that is askew to it stands ajar."""

import math
from dataclasses import dataclass

import numpy as np

from skills.priors import DoorPriors
from skills.robot.geometry import UP, Array, across, cross, unit
from skills.robot.handle import Handle

_TURNS = np.radians(np.arange(-60, 61))
_RANGE, _FARTHEST_OFF = 2.2, 1.1  # m from the handle: of the points, and of the wall
_BAND, _STRETCH = 0.03, 0.15  # m across and along a line
_SHORTEST_WALL = 1.2  # m
_LEAST_TURN, _PLAINLY_AJAR = math.radians(1), math.radians(7)


@dataclass(frozen=True, eq=False)
class Wall:
    point: Array
    normal: Array
    """Towards the robot's side; three coordinates, as has `point`."""
    leaf_turn: float
    """How far the leaf is turned from the wall, anticlockwise (rad)."""

    @property
    def is_plainly_ajar(self) -> bool:
        """The leaf stands clear of its frame."""
        return abs(self.leaf_turn) >= _PLAINLY_AJAR

    def offset(self, point: Array) -> float:
        """Of a point towards the robot's side (m)."""
        return float((point - self.point).dot(self.normal))


def wall_askew_to(handle: Handle, points: Array, priors: DoorPriors) -> Wall | None:
    """The wall round the handle, if its surface is a door that stands ajar in it."""
    wall = wall_round(handle, points, priors)
    return wall if wall and abs(wall.leaf_turn) > _LEAST_TURN else None


def wall_round(handle: Handle, points: Array, priors: DoorPriors) -> Wall | None:
    """The longest straight run of scanned points, if the handle's surface could be a door in it."""
    out = unit(across(handle.normal, UP))
    axes = np.array((out, cross(UP, out)))
    near = (points - handle.position[:2]) @ axes[:, :2].T
    near = near[np.linalg.norm(near, axis=1) < _RANGE]
    on_wall = _longest_line(near)
    if on_wall is None:
        return None
    middle = on_wall.mean(axis=0)
    normal = np.linalg.svd(on_wall - middle, full_matrices=False)[2][1]
    normal *= math.copysign(1, normal[0])
    wall = Wall(handle.position + middle @ axes, normal @ axes, -math.atan2(normal[1], normal[0]))
    swung = abs(wall.offset(handle.position - priors.handle_standoff * out))
    fits = swung < priors.max_radius * math.sin(abs(wall.leaf_turn)) + priors.max_reveal
    return wall if fits else None


def _longest_line(points: Array) -> Array | None:
    """Its points. A Hough transform in which each stretch of a line has one vote, however near it is."""
    cos, sin = np.cos(_TURNS)[:, None], np.sin(_TURNS)[:, None]
    x, y = points.T
    offsets, along = cos * x + sin * y, cos * y - sin * x
    bands, stretches = int(2 * _RANGE / _BAND) + 2, int(2 * _RANGE / _STRETCH) + 1
    seen = np.zeros((len(_TURNS), bands, stretches), bool)
    turn = np.arange(len(_TURNS))[:, None]
    seen[turn, ((offsets + _RANGE) / _BAND).astype(int), ((along + _RANGE) / _STRETCH).astype(int)] = True
    edges = np.arange(1, bands) * _BAND - _RANGE
    votes = (seen[:, 1:] | seen[:, :-1]).sum(axis=2) * (np.abs(edges) < _FARTHEST_OFF)
    best, edge = np.unravel_index(votes.argmax(), votes.shape)
    if votes[best, edge] * _STRETCH < _SHORTEST_WALL:
        return None
    return points[np.abs(offsets[best] - edges[edge]) < 1.5 * _BAND]
