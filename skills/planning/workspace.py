"""Where, in one horizontal plane, the arm can hold the tool level: found by inverse kinematics."""

import math
from collections import deque
from pathlib import Path

import numpy as np
from scipy import ndimage

from skills.files.cache import cached_arrays
from skills.robot.geometry import Array, Pose, clamp, wrap, yaw_rotation
from skills.robot.model import RobotModel

_CELL = 0.05  # m
_YAW_STEP = math.radians(25)
# Slices to either side of straight ahead. Only a holonomic base can always face its work.
_YAW_STEPS = {"holonomic": 3, "differential": 7, "fixed": 5}
_BODY_CLEARANCE = 0.1  # m between the tool point and the footprint
_LEAP = 1.0  # rad of one joint from a cell to the next: it has flipped, as at a singularity
_NEIGHBOURS = ((0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1))

_known: dict[tuple[str, int], "Workspace"] = {}


class Workspace:
    """A map over the tool's x, y and yaw in the base's frame. Clearance is the distance to its edge."""

    def __init__(self, reachable: Array, middle: Array) -> None:
        self._ahead, self._half = len(reachable) // 2, reachable.shape[1] // 2
        self.middle = middle
        """Where a handle is best placed, (x, y)."""
        self._clearance = np.array([_signed_distance(plane) for plane in reachable])
        self._table = self._clearance.tolist()
        self._grid = (np.indices(reachable.shape[1:]).reshape(2, -1).T - self._half) * _CELL
        self.easy_yaws = (self._widest_easy_yaw(-1), self._widest_easy_yaw(1))
        """Between these the tool has at least half the room at `middle` that it has pointing ahead."""

    def clearance(self, tool: Pose) -> float:
        """Of a tool pose in the base's frame (m); negative outside. Interpolated between cells."""
        x, y, _ = tool.position.tolist()
        (k, dk), (i, di), (j, dj) = self._slice(heading_of(tool)), self._cell(x), self._cell(y)
        total = 0.0
        for plane, fraction in ((self._table[k], 1 - dk), (self._table[k + 1], dk)):
            near, far = plane[i], plane[i + 1]
            total += fraction * (
                (1 - di) * (near[j] + dj * (near[j + 1] - near[j]))
                + di * (far[j] + dj * (far[j + 1] - far[j]))
            )
        return total

    def clearances(self, points: Array, yaws: Array) -> Array:
        """As `clearance`, for many points (n, 2) with a tool yaw each. A yaw beyond the map is outside."""
        indices = (yaws / _YAW_STEP + self._ahead, *(points.T / _CELL + self._half))
        return ndimage.map_coordinates(self._clearance, indices, order=1, cval=-1.0)

    def interior(self, yaw: float) -> tuple[Array, Array]:
        """The reachable points at a tool yaw, (n, 2), and the clearance of each."""
        clearance = self._plane(yaw)
        return self._grid[clearance > 0], clearance[clearance > 0]

    def boundary(self, yaw: float) -> Array:
        """The points just outside the workspace at a tool yaw, (n, 2)."""
        clearance = self._plane(yaw)
        return self._grid[(clearance <= 0) & (clearance > -_CELL)]

    def _widest_easy_yaw(self, side: int) -> float:
        yaws = side * np.linspace(0, self._ahead * _YAW_STEP, 5 * self._ahead + 1)
        room = self.clearances(np.tile(self.middle, (len(yaws), 1)), yaws)
        return float(yaws[np.logical_and.accumulate(room >= room[0] / 2)][-1]) if room[0] > 0 else 0.0

    def _plane(self, yaw: float) -> Array:
        k, fraction = self._slice(yaw)
        return ((1 - fraction) * self._clearance[k] + fraction * self._clearance[k + 1]).ravel()

    def _slice(self, yaw: float) -> tuple[int, float]:
        return _split(wrap(yaw) / _YAW_STEP + self._ahead, 2 * self._ahead)

    def _cell(self, coordinate: float) -> tuple[int, float]:
        return _split(coordinate / _CELL + self._half, 2 * self._half)


def heading_of(tool: Pose) -> float:
    """Which way the tool points, seen from above."""
    return math.atan2(tool.rotation[1, 0], tool.rotation[0, 0])


def workspace_of(model: RobotModel, height: float) -> Workspace:
    """The workspace at a height above the floor, with the lift at zero."""
    ready = model.tool_pose(model.ready).position
    level = round((height - ready[2]) / _CELL)
    key = (model.fingerprint, level)
    if key not in _known:
        source = repr(key).encode() + Path(__file__).read_bytes()
        [reachable] = cached_arrays("workspace", source, lambda: [_survey(model, ready[2] + level * _CELL)])
        _known[key] = Workspace(reachable, _middle(reachable, round(ready[1] / _CELL)))
    return _known[key]


def _survey(model: RobotModel, height: float) -> Array:
    """Spread from the ready posture cell by cell, so that only what one smooth motion reaches counts."""
    joints = np.vstack((model.joint_origins(model.ready), model.tool_pose(model.ready).position))
    reach = math.hypot(*joints[0, :2]) + np.linalg.norm(np.diff(joints, axis=0), axis=1).sum()
    half = math.ceil(reach / _CELL) + 2
    straight = _YAW_STEPS[model.description.base.drive]
    reachable = np.zeros((2 * straight + 1, 2 * half + 1, 2 * half + 1), bool)
    rotations = [yaw_rotation((k - straight) * _YAW_STEP) for k in range(len(reachable))]
    row = round(joints[-1, 1] / _CELL) + half
    nearest = model.description.base.footprint + _BODY_CLEARANCE

    def solve(cell: tuple[int, int, int], seed: Array, steps: int = 6) -> Array | None:
        x, y = (cell[1] - half) * _CELL, (cell[2] - half) * _CELL
        if math.hypot(x, y) < nearest:
            return None
        return model.solve(Pose(np.array([x, y, height]), rotations[cell[0]]), seed, _CELL / 10, steps)

    ahead = sorted(range(half, 2 * half), key=lambda i: abs((i - half) * _CELL - joints[-1, 0]))
    frontier: deque[tuple[tuple[int, int, int], Array]] = deque()
    for cell in ((straight, i, row) for i in ahead):
        if (solved := solve(cell, model.ready, 40)) is not None:
            frontier.append((cell, solved))
            break
    seen = {cell for cell, _ in frontier}
    while frontier:
        (k, i, j), position = frontier.popleft()
        reachable[k, i, j] = True
        turns = [(dk, 0, 0) for dk in (1, -1) if 0 <= k + dk < len(reachable)]
        for dk, di, dj in (*_NEIGHBOURS, *turns):
            cell = (k + dk, i + di, j + dj)
            if cell not in seen:
                seen.add(cell)
                if (solved := solve(cell, position)) is not None and abs(solved - position).max() < _LEAP:
                    frontier.append((cell, solved))
    return reachable


def _middle(reachable: Array, sideways: int) -> Array:
    """The point with most room on the line straight ahead that is a number of cells to the left."""
    half = reachable.shape[1] // 2
    ahead_clearance = _signed_distance(reachable[len(reachable) // 2])[:, half + sideways]
    best = np.flatnonzero(ahead_clearance >= ahead_clearance.max() - _CELL / 2).mean()
    return np.array([best - half, sideways]) * _CELL


def _signed_distance(reachable: Array) -> Array:
    inside, outside = (
        ndimage.distance_transform_edt(reachable),
        ndimage.distance_transform_edt(reachable == 0),
    )
    return _CELL * np.where(reachable, inside - 0.5, 0.5 - outside)


def _split(index: float, last: int) -> tuple[int, float]:
    """A fractional index as the cell before it and the fraction of the way to the next."""
    index = clamp(index, 0.0, last - 1e-9)
    return int(index), index % 1
