"""How near the robot is to itself and to the floor, and where its arm's links are. Distances are coal's."""

import copy
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING

import coal
import numpy as np
import pinocchio as pin

from skills.errors import InputError
from skills.files.cache import cached_arrays
from skills.files.shapes import Shape
from skills.robot import urdf
from skills.robot.collision_hulls import Hull, hulls_of
from skills.robot.collision_pairs import ARM_MARGIN, BODY_MARGIN, Sample, margins_of
from skills.robot.geometry import Array
from skills.robot.kinematics import pinocchio_model
from skills.robot.solids import collision_shapes

if TYPE_CHECKING:
    from skills.robot.model import RobotModel

_SAMPLES, _SKIMMING = 200, 0.001  # m
_FLOOR = np.array([(x, y, z) for x in (-3.0, 3.0) for y in (-3.0, 3.0) for z in (-1.0, 0.0)])
_ONES = np.ones(3)

_known: dict[str, "CollisionModel"] = {}


@dataclass(frozen=True, eq=False)
class Gaps:
    """Distances, each less its margin, and how they change with the arm's joints and then the lift."""

    room: Array
    """(m,), in metres."""
    gradient: Array
    """(m, joints + 1)."""


class CollisionModel:
    """Positions are in the base's frame. Links that a joint connects are not checked against each other."""

    def __init__(self, robot: "RobotModel", hulls: Sequence[Hull]) -> None:
        lift, coupling = robot.description.lift, robot.coupling
        self._model = pinocchio_model(robot.urdf, [*coupling.names, *filter(None, [lift])])
        self._make_scratch()
        rows = [self._model.getJointId(name) - 1 for name in coupling.names]
        self._spread, self._offset = (
            np.zeros((self._model.nq, len(robot.lower) + 1)),
            np.zeros(self._model.nq),
        )
        self._spread[rows, :-1], self._offset[rows] = coupling.matrix, coupling.offset
        if lift:
            self._spread[self._model.getJointId(lift) - 1, -1] = 1
        self._moved_by = np.zeros((self._model.njoints, self._model.nv))
        for joint in range(1, self._model.njoints):
            self._moved_by[joint] = self._moved_by[self._model.parents[joint]]
            self._moved_by[joint, joint - 1] = 1

        self._hulls = [Hull("", "the floor", _FLOOR), *hulls]
        self._joints = np.array([self._model.getJointId(h.joint) if h.joint else 0 for h in self._hulls])
        self._convex = [_convex(hull.vertices) for hull in self._hulls]
        low, high = (np.array([end(h.vertices, axis=0) for h in self._hulls]) for end in (np.min, np.max))
        self._centres, self._halves = (low + high) / 2, (high - low) / 2
        self._own = self._joints * len(self._hulls) + np.arange(len(self._hulls))
        """Of each hull's own joint, in a flattened table over joints and hulls."""
        self._radii = np.linalg.norm(self._halves, axis=1)

        on_arm = self._moved_by[self._joints][:, rows].any(axis=1)
        spheres = [(index, self._hulls[index].spheres()) for index in np.flatnonzero(on_arm)]
        self._spheres = np.vstack([rows for _, rows in spheres])
        owners = np.concatenate([np.full(len(rows), index) for index, rows in spheres])
        self._sphere_joints = self._joints[owners]
        self.sphere_radii: Array = self._spheres[:, 3]
        self.is_tool = owners == len(self._hulls) - 1
        """For each sphere."""
        self._choose_pairs(robot, on_arm)

    def __deepcopy__(self, memo: object) -> "CollisionModel":
        """For another thread. It shares coal's shapes, which cannot be copied and are only read."""
        twin = copy.copy(self)
        twin._make_scratch()
        return twin

    def gaps(self, position: Array, lift: float, within: float) -> Gaps:
        """Of the pairs that have less room than `within`."""
        near = self._near(self._place(position, lift), within)
        if not near:
            return Gaps(np.empty(0), np.empty((0, len(position) + 1)))
        pairs, room, points, normals = zip(*near, strict=True)
        moved_by = self._parted_by.take(pairs, axis=0)
        return Gaps(np.array(room), self._gradient(np.array(points), np.array(normals), moved_by))

    def room(self, position: Array, lift: float = 0.0, within: float = 0.0) -> float:
        """The least room of any pair, up to `within` (m). Below zero, a pair is inside its margin."""
        return min((pair[1] for pair in self._near(self._place(position, lift), within)), default=within)

    def too_near(self, position: Array, lift: float = 0.0) -> tuple[str, str] | None:
        """The two links that are deepest inside their margin, if any are."""
        near = self._near(self._place(position, lift), 0.0)
        if not near:
            return None
        first, second = self._pairs[min(near, key=lambda pair: pair[1])[0]]
        return self._hulls[second].link, self._hulls[first].link

    def spheres(self, position: Array, lift: float) -> Array:
        """The centres of spheres that cover the arm and its tool, (n, 3)."""
        frames = self._place(position, lift)[self._sphere_joints]
        return np.einsum("nij,nj->ni", frames[:, :3, :3], self._spheres[:, :3]) + frames[:, :3, 3]

    def sphere_gradient(self, spheres: np.ndarray, centres: Array, directions: Array) -> Array:
        """How fast some spheres move along a direction each, in the posture last given to `spheres`."""
        return self._gradient(centres, directions, self._moved_by[self._sphere_joints[spheres]])

    def _make_scratch(self) -> None:
        self._data = self._model.createData()
        self._placements = [self._data.oMi[joint] for joint in range(self._model.njoints)]
        """These refer to the data, and so follow it. Going through Pinocchio's own vector is slow."""
        self._request, self._result = coal.DistanceRequest(), coal.DistanceResult()

    def _place(self, position: Array, lift: float) -> Array:
        pin.computeJointJacobians(self._model, self._data, self._spread.dot((*position, lift)) + self._offset)
        return np.array([placement.homogeneous for placement in self._placements])

    def _gradient(self, points: Array, directions: Array, moved_by: Array) -> Array:
        (x, y, z), (u, v, w) = points.T, directions.T
        screws = np.array((u, v, w, y * w - z * v, z * u - x * w, x * v - y * u)).T
        return (screws.dot(self._data.J.reshape(6, -1)) * moved_by).dot(self._spread)

    def _near(self, frames: Array, within: float) -> list[tuple[int, float, Array, Array]]:
        """Each close pair with its room, its second hull's nearest point, and the way that leads apart."""
        rotations, origins = frames[:, :3, :3], frames[:, None, :3, 3]
        centres = (self._centres @ rotations.transpose(0, 2, 1) + origins).reshape(-1, 3).take(self._own, 0)
        # The ball round one hull and the box round the other rule out most pairs.
        balls = ((centres - origins) @ rotations).reshape(-1, 3).take(self._ball_in_box, 0)
        outside = np.maximum(np.abs(balls - self._box_centres) - self._box_halves, 0)
        least = np.sqrt((outside * outside).dot(_ONES)) - self._reaches
        near, result, placed = [], self._result, self._placements
        for pair in (least < within).nonzero()[0].tolist():
            hull, joint, other, other_joint, margin = self._exact[pair]
            result.clear()
            distance = coal.distance(hull, placed[joint], other, placed[other_joint], self._request, result)
            if (room := distance - margin) < within:
                near.append((pair, room, result.getNearestPoint2().copy(), result.normal.copy()))
        return near

    def _watch(self, pairs: np.ndarray, margins: Array) -> None:
        """Make these the pairs of hulls that are kept apart, and lay out what `_near` needs of each."""
        self._pairs, (first, second), joints = pairs, pairs.T, self._joints
        self._ball_in_box = joints[first] * len(joints) + second
        self._box_centres, self._box_halves = self._centres[first], self._halves[first]
        self._reaches = self._radii[second] + margins
        self._parted_by = self._moved_by[joints[second]] - self._moved_by[joints[first]]
        self._exact = [
            (self._convex[a], int(joints[a]), self._convex[b], int(joints[b]), margin)
            for (a, b), margin in zip(pairs.tolist(), margins.tolist(), strict=True)
        ]

    def _choose_pairs(self, robot: "RobotModel", on_arm: np.ndarray) -> None:
        joints, parents = self._joints, self._model.parents
        slides = self._spread[:, :-1][:, robot.prismatic].any(axis=1)

        def are_one(a: int, b: int) -> bool:
            """Two bodies, by their joints. A telescope's stages nest in each other, and so count as one."""
            return bool(np.all(slides, where=self._moved_by[a] != self._moved_by[b]))

        pairs = [
            (a, b)
            for a, b in combinations(np.argsort(joints, kind="stable").tolist(), 2)
            if on_arm[b]
            and (a == 0 or not (parents[int(joints[b])] == joints[a] or are_one(joints[a], joints[b])))
        ]
        self._watch(np.array(pairs, int).reshape(-1, 2), np.zeros(len(pairs)))

        def sample() -> list[Array]:
            samples = list(self._samples(robot))
            # The shoulder's own housing is as near to the upper arm as the arm's links are to each other.
            is_housing = [a > 0 and parents[parents[int(joints[b])]] == joints[a] > 0 for a, b in pairs]
            margins = margins_of(self._hulls, self._pairs, on_arm[self._pairs[:, 0]], samples)
            margins = np.where(is_housing, np.minimum(margins, ARM_MARGIN), margins)
            # What the last stage carries is built to skim past the others.
            is_carried = [a > 0 and are_one(joints[a], parents[int(joints[b])]) for a, b in pairs]
            never_touch = np.min([distances for distances, _ in samples], axis=0) > -_SKIMMING
            return [np.where(np.logical_and(is_carried, never_touch), np.nan, margins)]

        source = robot.fingerprint.encode() + b"".join(hull.vertices.tobytes() for hull in self._hulls)
        [margins] = cached_arrays("collision-margins", source, sample)
        self._watch(self._pairs[~np.isnan(margins)], margins[~np.isnan(margins)])

    def _samples(self, robot: "RobotModel") -> Iterator[Sample]:
        random, middle = np.random.default_rng(0), (robot.lower + robot.upper) / 2
        half = np.minimum(robot.upper - robot.lower, math.tau) / 2
        for _ in range(_SAMPLES):
            frames = self._place(
                middle + half * random.uniform(-1, 1, len(half)), random.uniform(*robot.lift_range)
            )
            distances = np.full(len(self._pairs), 2 * BODY_MARGIN)
            for pair, distance, _, _ in self._near(frames, 2 * BODY_MARGIN):
                distances[pair] = distance
            yield distances, frames[self._joints]


def collision_model(robot: "RobotModel") -> CollisionModel:
    """Built once in a process for each robot."""
    if robot.fingerprint not in _known:
        fingers, description = robot.fingers, robot.description
        hulls = hulls_of(
            robot.urdf,
            _readable_shapes(robot),
            [*robot.coupling.names, *filter(None, [description.lift])],
            description.sensor,
            [dict(zip(fingers.names, ends, strict=True)) for ends in (fingers.closed, fingers.opened)],
        )
        _known[robot.fingerprint] = CollisionModel(robot, hulls)
    return _known[robot.fingerprint]


def _readable_shapes(robot: "RobotModel") -> dict[str, list[Shape]]:
    """A real robot runs without its meshes; the model's notes say which are missing."""
    shapes: dict[str, list[Shape]] = {}
    for link in urdf.named(robot.urdf, "link"):
        with suppress(InputError):
            shapes |= collision_shapes(robot.urdf, robot.description.urdf, [link])
    return shapes


def _convex(vertices: Array) -> coal.ConvexBase:
    points = coal.StdVec_Vec3s()
    points.extend(list(vertices))
    return coal.Convex.convexHull(points, False, None)
