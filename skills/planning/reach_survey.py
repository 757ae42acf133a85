"""Which cells of a grid over the tool's yaw, x and y the arm reaches, by inverse kinematics."""

import math
from collections import Counter, deque

import numpy as np

from skills.controllers.quadratic_program import solve_within
from skills.planning.footprint import footprint_of
from skills.robot.geometry import Array, Pose, norm, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.outline import gap_to_outline

CELL = 0.05  # m
YAW_STEP = math.radians(25)

# Slices to either side of straight ahead. Only a round holonomic base can always face its work.
_YAW_STEPS, _FREE_YAW_STEPS = {"holonomic": 5, "differential": 7, "fixed": 5}, 3
_BODY_CLEARANCE = 0.1  # m between the tool point and the footprint
_LEAP = 1.0  # rad of one joint from a cell to the next: it has flipped, as at a singularity
_TOLERANCE, _HOPELESS = CELL / 10, 0.8  # m; of the error, if a step leaves more
_NEAR, _SPARE = 0.03, 0.003  # m of room between links
_DAMPING, _LONGEST_STEP = 0.02, 0.4  # m/rad, rad
_LOOSELY = np.array([0.03, 0.03, 1, 1, 1, 1])  # how much each part of the pose counts for a short arm
_NEIGHBOURS = ((0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1))

_Cell = tuple[int, int, int]


class ReachSurvey:
    def __init__(self, model: RobotModel, level: int) -> None:
        """`level` is in cells above the ready tool."""
        joints = np.vstack((model.joint_origins(model.ready), model.tool_pose(model.ready).position))
        reach = math.hypot(*joints[0, :2]) + np.linalg.norm(np.diff(joints, axis=0), axis=1).sum()
        levers = np.linalg.norm(model.jacobian(model.ready)[:3], axis=0)
        reach += (levers * (model.upper - model.lower))[model.prismatic].sum()
        self._model, self._half, self._ready = (
            model,
            math.ceil(reach / CELL) + (5 if model.has_short_arm else 2),
            joints[-1],
        )
        moves_freely = footprint_of(model).moves_freely
        self._ahead = _FREE_YAW_STEPS if moves_freely else _YAW_STEPS[model.description.base.drive]
        self._shape = (2 * self._ahead + 1, 2 * self._half + 1, 2 * self._half + 1)
        self._height, self._lift = joints[-1, 2] + level * CELL, model.lift_range[level > 0]
        self._least_room = model.collisions.room(model.ready, self._lift)
        # A base that cannot face its work needs all that a redundant arm can do.
        self._is_thorough = (
            len(model.ready) > 6 and model.description.base.drive != "fixed" and not moves_freely
        )
        grid = (np.indices(self._shape[1:]).reshape(2, -1).T - self._half) * CELL
        gaps = (
            np.hypot(*grid.T) - model.description.base.footprint
            if model.is_round
            else gap_to_outline(model.outline, grid)
        )
        self.is_outside = (gaps >= _BODY_CLEARANCE).reshape(self._shape[1:])
        """Of each cell, whether it is clear of the base."""
        self.postures: dict[_Cell, Array] = {}
        """In which `reachable` found the cells; none for a short arm."""

    def reachable(self) -> Array:
        return self._trace() if self._model.has_short_arm else self._spread()

    def _spread(self) -> Array:
        """From the ready posture cell by cell, so that only what one smooth motion reaches counts."""
        reachable, tries = np.zeros(self._shape, bool), Counter[_Cell]()
        frontier: deque[tuple[_Cell, Array]] = deque()
        for i, j in line_through(self._ready[:2], self._model.facing, self._half).tolist():
            if (solved := self._solve((self._ahead, i, j), self._model.ready, 40)) is not None:
                frontier.append(((self._ahead, i, j), solved))
                reachable[self._ahead, i, j] = True
                break
        while frontier:
            (k, i, j), position = frontier.popleft()
            self.postures[k, i, j] = position
            turns = [(dk, 0, 0) for dk in (1, -1) if 0 <= k + dk < len(reachable)]
            for dk, di, dj in (*_NEIGHBOURS, *turns):
                cell = (k + dk, i + di, j + dj)
                if reachable[cell] or tries[cell] > self._is_thorough:
                    continue
                tries[cell] += 1
                if (solved := self._solve(cell, position)) is not None and abs(
                    solved - position
                ).max() < _LEAP:
                    reachable[cell] = True
                    frontier.append((cell, solved))
        return reachable

    def _trace(self) -> Array:
        """A short arm reaches only a line or a point at each yaw, between its places of rest."""
        model, reachable = self._model, np.zeros(self._shape, bool)
        line = line_through(self._ready[:2], model.facing, self._half).tolist()
        for slices in (range(self._ahead, len(reachable)), range(self._ahead - 1, -1, -1)):
            seed = model.ready
            for k in slices:
                rests = [self._settle(self._target((k, i, j)), seed, _LOOSELY) for i, j in line]
                if not (found := [rest for rest in rests if rest is not None]):
                    break
                points = np.array([model.tool_pose(position).position[:2] for position in found])
                along = points.dot(yaw_rotation(model.facing)[:2, 0])
                between = np.linspace(points[along.argmin()], points[along.argmax()], 4 * self._half)
                i, j = np.rint(between / CELL).astype(int).T + self._half
                reachable[k, i, j] = self.is_outside[i, j]
                seed = found[0]
        return reachable

    def _target(self, cell: _Cell) -> Pose:
        position = np.array([(cell[1] - self._half) * CELL, (cell[2] - self._half) * CELL, self._height])
        return Pose(position, yaw_rotation(self._model.facing + (cell[0] - self._ahead) * YAW_STEP))

    def _solve(self, cell: _Cell, seed: Array, steps: int = 6) -> Array | None:
        if not self.is_outside[cell[1:]]:
            return None
        target = self._target(cell)
        solved = self._model.solve(target, seed, _TOLERANCE, steps)
        if solved is not None and self._model.collisions.room(solved, self._lift) >= self._least_room:
            return solved
        return (
            self._settle(target, seed if solved is None else solved, np.ones(6))
            if self._is_thorough
            else None
        )

    def _settle(self, target: Pose, position: Array, weights: Array) -> Array | None:
        """As the controller would: along the joints' limits, and round the robot's own body."""
        model, longest = self._model, _LONGEST_STEP * self._model.joint_scale
        damping, before = np.diag((weights.min() * _DAMPING / model.joint_scale) ** 2), math.inf
        for _ in range(12):
            jacobian, error = model.pose_error(position, target)
            gaps = model.collisions.gaps(position, self._lift, _NEAR)
            room, miss = gaps.room - self._least_room, norm(error * weights)
            is_there = norm(error[weights == 1]) < _TOLERANCE and room.min(initial=0) >= 0
            has_stopped = miss > _HOPELESS * before if weights.min() == 1 else abs(miss - before) < 1e-5
            if has_stopped or (is_there and norm(error) < _TOLERANCE):
                break
            before, jacobian = miss if room.min(initial=0) >= 0 else math.inf, jacobian * weights[:, None]
            position = position + solve_within(
                jacobian.T.dot(jacobian) + damping,
                (error * weights).dot(jacobian),
                np.maximum(model.lower - position, -longest),
                np.minimum(model.upper - position, longest),
                gaps.gradient[:, :-1],
                room - _SPARE,
            )
        return position if is_there else None


def line_through(point: Array, direction: float, half: int) -> np.ndarray:
    """The cells on a line, (n, 2), nearest to the point first."""
    steps = np.array(sorted(range(-half, half + 1), key=abs))
    cells = np.rint(point / CELL + np.outer(steps, (math.cos(direction), math.sin(direction)))).astype(int)
    return cells[np.abs(cells).max(axis=1) <= half] + half
