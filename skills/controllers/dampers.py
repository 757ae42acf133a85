"""The distances that the robot must not close, as linear bounds on its motion.

Each is a velocity damper (Faverjon and Tournassoud 1987): the nearer, the slower it may close.
"""

import cmath
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from skills.plane import Points, as_complex, as_pairs, from_segments
from skills.robot.geometry import Array, Pose
from skills.robot.model import RobotModel
from skills.robot.state import RobotState, Scan

_LINK_MARGIN, _BASE_MARGIN = 0.015, 0.01  # m
_LINK_RANGE, _BASE_RANGE = 0.1, 0.4  # m, beyond which a distance is ignored
_POINT_RANGE = 0.25  # m from the box round the centres of the links
_POINT_RADIUS = 0.025  # m of surface that a point stands for: the points are sparse, and miss edges
_STALE_AFTER = 0.04  # rad or m of any joint, or of the base
_GRACE = 1.5  # times that
_COVERED = 0.6  # of its radius, by which a sphere's centre is within the outline
_GRAZING, _REMEMBERED, _SAME_POINT = 0.02, 0.5, 0.002  # m from the outline, s, m
_SECTORS = 16  # round the base, in each of which the nearest scanned point counts
_EACH_SECTOR = np.arange(float(_SECTORS))[:, None]
_AT_THE_HANDLE = 0.2  # m from the tool point, within which links are meant to be near things


@dataclass(frozen=True, eq=False)
class Obstacles:
    """What the robot keeps clear of besides what its scan shows, in the odometry frame."""

    walls: Array = field(default_factory=lambda: np.empty((0, 2, 2)))
    """Upright surfaces such as a leaf, for the arm: (n, 2 ends, 2). Both ends alike make a post."""
    points: Array = field(default_factory=lambda: np.empty((0, 3)))
    """For the arm, as from a depth camera, (n, 3)."""
    unseen: Array = field(default_factory=lambda: np.empty((0, 2)))
    """For the base: the floor that no scanner has covered, (n, 2)."""
    count_for_tool: bool = False
    """The tool keeps off them too, as it is not meant to touch anything."""


@dataclass(frozen=True, eq=False)
class Distances:
    room: Array
    """How much each may still shrink (m)."""
    gradient: Array
    """With the arm's joints, the lift, and the base's forward, left and turn: (distances, joints + 4)."""


class Dampers:
    """Distances are found afresh when the robot has moved a little, and extrapolated in between."""

    def __init__(self, model: RobotModel) -> None:
        self._model, self._size = model, len(model.lower) + 4
        self._found, self._own_count = Distances(np.empty(0), np.empty((0, self._size))), 0
        """The robot's own distances come first."""
        self._own_at = self._other_at = self._found_at = [math.inf] * self._size
        self._grazed: list[tuple[float, complex]] = []
        """When and where the base has lately come very near to something."""

    def links(self, state: RobotState, obstacles: Callable[[], Obstacles]) -> Distances:
        """From the arm to the rest of the robot, to the floor and to obstacles."""
        now = [*state.position.tolist(), state.lift, *state.base.tolist()]
        found, count = self._extrapolated(now), self._own_count
        other_is_stale = _most_moved(now, self._other_at) > _STALE_AFTER
        # Finding both in one cycle would make it long, so these wait a little for a cycle of their own.
        own_is_stale = _most_moved(now[:-3], self._own_at) > _STALE_AFTER * (_GRACE if other_is_stale else 1)
        if not (own_is_stale or other_is_stale):
            return found
        rooms, gradients = (
            [found.room[:count], found.room[count:]],
            [found.gradient[:count], found.gradient[count:]],
        )
        if own_is_stale:
            own = self._model.collisions.gaps(state.position, state.lift, _LINK_RANGE)
            self._own_at, self._own_count, rooms[0] = now, len(own.room), own.room
            gradients[0] = np.concatenate((own.gradient, np.zeros((len(own.room), 3))), axis=1)
        if other_is_stale:
            other = self._from_obstacles(state, obstacles())
            self._other_at, rooms[1], gradients[1] = now, other.room, other.gradient
        self._found_at, self._found = now, Distances(np.concatenate(rooms), np.concatenate(gradients))
        return self._found

    def base(self, state: RobotState, obstacles: Obstacles) -> Distances:
        """From the base's outline to what the scanner sees, and to what it has never covered."""
        model = self._model
        seen = (
            obstacles.unseen if state.scan is None else np.concatenate((state.scan.points, obstacles.unseen))
        )
        (x, y, heading), radius = state.base.tolist(), model.description.base.footprint
        self._grazed = [(time, point) for time, point in self._grazed if state.time - time < _REMEMBERED]
        points = np.append(as_complex(seen), [point for _, point in self._grazed]) - complex(x, y)
        points = points[np.abs(points) < radius + _BASE_RANGE] * cmath.rect(1, -heading)
        if not len(points):
            return Distances(np.empty(0), np.empty((0, self._size)))
        gaps, outward = (
            _from_circle(radius, points) if model.is_round else _from_polygon(model.outline, points)
        )
        sectors = np.rint(np.arctan2(points.imag, points.real) * (_SECTORS / math.tau)) % _SECTORS
        in_sector = np.where(sectors == _EACH_SECTOR, gaps, math.inf)
        nearest = in_sector.argmin(axis=1)[sorted(set(map(int, sectors.tolist())))]
        # A noisy scan would let the base creep on until the thing is too near for the scanner to see.
        for point in points[nearest[gaps[nearest] < _GRAZING]] * cmath.rect(1, heading) + complex(x, y):
            if all(abs(point - other) > _SAME_POINT for _, other in self._grazed):
                self._grazed.append((state.time, point))
        carried = self._carried(as_pairs(points[nearest]), as_pairs(-outward[nearest]))
        return Distances(gaps[nearest] - _BASE_MARGIN, carried)

    def tool(self, state: RobotState, scan: Scan) -> Distances:
        """From the tool point, as the base carries it, to the nearest scanned point."""
        offsets = _in_base(scan.points, state.base) - (tool := _in_base(state.tool.position[:2], state.base))
        gaps = np.hypot(*offsets.T)
        nearest = np.argsort(gaps, kind="stable")[:1]
        away = -offsets[nearest] / np.maximum(gaps[nearest, None], 1e-9)
        return Distances(gaps[nearest], self._carried(np.tile(tool, (len(nearest), 1)), away))

    def _extrapolated(self, now: list[float]) -> Distances:
        if not len(self._found.room):
            return self._found
        moved = list(map(operator.sub, now, self._found_at))
        (x, y), cos, sin = moved[-3:-1], math.cos(now[-1]), math.sin(now[-1])
        moved[-3:-1] = cos * x + sin * y, cos * y - sin * x
        return Distances(self._found.room + self._found.gradient.dot(moved), self._found.gradient)

    def _from_obstacles(self, state: RobotState, obstacles: Obstacles) -> Distances:
        if not (len(obstacles.walls) or len(obstacles.points)):
            return Distances(np.empty(0), np.empty((0, self._size)))
        body, base = self._model.collisions, Pose.planar(state.base)
        centres = body.spheres(state.position, state.lift)
        in_world = centres.dot(base.rotation.T) + base.position
        from_tool = in_world - state.tool.position
        free = ~body.is_tool & (np.einsum("ij,ij->i", from_tool, from_tool) > _AT_THE_HANDLE**2)
        free |= obstacles.count_for_tool
        if obstacles.count_for_tool and not len(obstacles.points):
            # A sphere is wider than its link. Over the base, it is the outline that must fit a doorway.
            free &= (
                _from_polygon(self._model.outline, as_complex(centres[:, :2]))[0]
                > -_COVERED * body.sphere_radii
            )
        spheres, points = free.nonzero()[0], obstacles.points
        if len(points):
            low, high = in_world.min(axis=0) - _POINT_RANGE, in_world.max(axis=0) + _POINT_RANGE
            points = points[((points > low) & (points < high)).all(axis=1)]
        if not (len(spheres) and (len(points) or len(obstacles.walls))):
            return Distances(np.empty(0), np.empty((0, self._size)))
        offsets = _from_walls(placed := in_world[spheres], obstacles.walls)
        if len(points):
            offsets = np.concatenate((offsets, placed[:, None] - points), axis=1)
        distances = np.sqrt(np.einsum("ijk,ijk->ij", offsets, offsets))
        gaps = distances - _POINT_RADIUS * (np.arange(distances.shape[1]) >= len(obstacles.walls))
        nearest = np.arange(len(spheres)), gaps.argmin(axis=1)
        room = gaps[nearest] - body.sphere_radii[free] - _LINK_MARGIN
        if not np.count_nonzero(near := room < _LINK_RANGE):
            return Distances(np.empty(0), np.empty((0, self._size)))
        away = (offsets[nearest] / np.maximum(distances[nearest], 1e-9)[:, None])[near].dot(base.rotation)
        gradient = self._carried(centres[spheres[near], :2], away[:, :2])
        gradient[:, :-3] = body.sphere_gradient(spheres[near], centres[spheres[near]], away)
        return Distances(room[near], gradient)

    def _carried(self, points: Array, directions: Array) -> Array:
        """How fast the base moves each of some points of its own along a direction."""
        gradient = np.zeros((len(points), self._size))
        gradient[:, -3:-1] = directions
        gradient[:, -1] = points[:, 0] * directions[:, 1] - points[:, 1] * directions[:, 0]
        return gradient


def _most_moved(now: list[float], then: list[float]) -> float:
    return max(map(abs, map(operator.sub, now, then)))


def _in_base(points: Array, base: Array) -> Array:
    cos, sin = math.cos(base[2]), math.sin(base[2])
    return (points - base[:2]).dot(((cos, -sin), (sin, cos)))


def _from_walls(points: Array, walls: Array) -> Array:
    starts, ends = as_complex(walls[:, 0]), as_complex(walls[:, 1])
    flat = from_segments(as_complex(points[:, :2]), starts, ends - starts).T
    offsets = np.zeros((len(points), len(walls), 3))
    offsets[..., 0], offsets[..., 1] = flat.real, flat.imag
    return offsets


def _from_circle(radius: float, points: Points) -> tuple[Array, Points]:
    distances = np.maximum(np.abs(points), 1e-9)
    return distances - radius, points / distances


def _from_polygon(outline: Array, points: Points) -> tuple[Array, Points]:
    """Each point's distance, negative inside, and the outward direction."""
    corners = as_complex(outline)
    spans = np.concatenate((corners[1:], corners[:1])) - corners
    offsets = from_segments(points, corners, spans)
    distances = np.abs(offsets)
    nearest = distances.argmin(axis=0), np.arange(len(points))
    is_inside = ((offsets * spans.conj()[:, None]).imag >= 0).all(axis=0)
    gaps = np.where(is_inside, -1.0, 1.0) * np.maximum(distances[nearest], 1e-9)
    return gaps, offsets[nearest] / gaps
