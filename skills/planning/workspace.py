"""Where, in one horizontal plane, the arm can hold the tool level: found by inverse kinematics."""

import math
from copy import copy
from pathlib import Path

import numpy as np
import scipy

from skills.files.cache import cached_arrays
from skills.interpolation import distance_transform, trilinear
from skills.planning import arm_shape, reach_survey
from skills.planning.arm_shape import ArmShape
from skills.planning.footprint import footprint_of
from skills.planning.reach_survey import CELL, YAW_STEP, ReachSurvey, line_through
from skills.robot.geometry import Array, Pose, clamp, wrap
from skills.robot.model import RobotModel

_THIN, _LENT, _FAR_OUT = 0.12, 0.175, 0.07  # m of clearance
_SIDEWAYS = 0.7  # sine of the angle between the arm and the base's forward direction
_SWIVELS = np.linspace(-1, 1, 9)
_SWIVEL_COST, _NO_NEED_TO_SWIVEL = 0.08, 0.11  # m of clearance for a radian squared; m

_known: dict[tuple[str, int], "Workspace"] = {}


class Workspace:
    """A map over the tool's x, y and yaw in the base's frame. Clearance is the distance to its edge."""

    def __init__(
        self, reachable: Array, middle: Array, facing: float = 0.0, arm: ArmShape | None = None
    ) -> None:
        """`arm` is for a base whose path is found by a search."""
        self._arm = arm
        self.facing = facing
        """The tool's yaw in the middle slice: zero, unless the arm points sideways."""
        self._ahead, self._half = len(reachable) // 2, reachable.shape[1] // 2
        self.middle = middle
        """Where a handle is best placed, (x, y)."""
        self._clearance = np.array([_signed_distance(plane) for plane in reachable])
        self._table = self._clearance.tolist()
        self._grid = (np.indices(reachable.shape[1:]).reshape(2, -1).T - self._half) * CELL
        self.most_clearance = float(self._clearance[self._ahead].max())
        self._swivelling: dict[float, Workspace] = {0.0: self}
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
        return trilinear(self._clearance, self._indices(points, yaws), -1.0)

    def clearances_from(self, bases: Array, tool: Array, yaws: Array | float) -> Array:
        """Of a tool at (x, y) in the world, from many base poses (n, 3): one row for each row of yaws."""
        (x, y), cos, sin = (tool - bases[:, :2]).T, np.cos(bases[:, 2]), np.sin(bases[:, 2])
        turns = yaws - bases[:, 2]
        points = np.broadcast_to(np.column_stack((cos * x + sin * y, cos * y - sin * x)), (*turns.shape, 2))
        return self.clearances(points.reshape(-1, 2), turns.ravel()).reshape(turns.shape)

    def arm_from(self, bases: Array, tool: Array, yaw: float) -> tuple[np.ndarray, Array]:
        """The arm's circles from each base pose: complex centres about the tool, (circles, n), and radii."""
        assert self._arm is not None
        headings, yaws = np.exp(1j * bases[:, 2]), yaw - bases[:, 2]
        tools = (tool - bases[:, :2]).dot((1, 1j)) / headings
        cells = self._indices(np.column_stack((tools.real, tools.imag)), yaws)
        return (self._arm.centres(cells, tools, yaws) - tools) * headings, self._arm.radii

    def swivelling(self, most: float) -> "Workspace":
        """The map for a tool that may point up to an angle away from the yaw asked for, at a small cost."""
        if most not in self._swivelling:
            other = self._swivelling[most] = copy(self)
            shifted = (self._turned(swivel) - _SWIVEL_COST * swivel**2 for swivel in most * _SWIVELS)
            other._clearance = np.maximum.reduce(list(shifted))
            other._table = other._clearance.tolist()
        return self._swivelling[most]

    def best_swivel(self, tool: Array, yaw: float, most: float, wished: float = 0.0) -> float:
        """The angle from a yaw that `swivelling` counts on, for a tool at (x, y) in the base's frame."""
        swivels = most * _SWIVELS
        room = self.clearances(np.tile(tool, (len(swivels), 1)), yaw + swivels)
        merit = np.minimum(room, _NO_NEED_TO_SWIVEL) - _SWIVEL_COST * (swivels - wished) ** 2
        return float(swivels[merit.argmax()])

    def interior(self, yaw: float) -> tuple[Array, Array]:
        """The reachable points at a tool yaw, (n, 2), and the clearance of each."""
        clearance = self._plane(yaw)
        return self._grid[clearance > 0], clearance[clearance > 0]

    def boundary(self, yaw: float) -> Array:
        """The points just outside the workspace at a tool yaw, (n, 2)."""
        clearance = self._plane(yaw)
        return self._grid[(clearance <= 0) & (clearance > -CELL)]

    def _indices(self, points: Array, yaws: Array) -> Array:
        turns = (yaws - self.facing + math.pi) % math.tau - math.pi
        return np.vstack((turns / YAW_STEP + self._ahead, points.T / CELL + self._half))

    def _turned(self, angle: float) -> Array:
        """The map with every slice taken from a yaw that is greater by an angle."""
        turned, last = np.full_like(self._clearance, -1.0), 2 * self._ahead
        for plane, index in zip(turned, np.arange(last + 1) + angle / YAW_STEP, strict=True):
            if 0 <= index <= last:
                k, fraction = _split(index, last)
                plane[:] = (1 - fraction) * self._clearance[k] + fraction * self._clearance[k + 1]
        return turned

    def _widest_easy_yaw(self, side: int) -> float:
        yaws = self.facing + side * np.linspace(0, self._ahead * YAW_STEP, 5 * self._ahead + 1)
        room = self.clearances(np.tile(self.middle, (len(yaws), 1)), yaws)
        return float(yaws[np.logical_and.accumulate(room >= room[0] / 2)][-1]) if room[0] > 0 else self.facing

    def _plane(self, yaw: float) -> Array:
        k, fraction = self._slice(yaw)
        return ((1 - fraction) * self._clearance[k] + fraction * self._clearance[k + 1]).ravel()

    def _slice(self, yaw: float) -> tuple[int, float]:
        return _split(wrap(yaw - self.facing) / YAW_STEP + self._ahead, 2 * self._ahead)

    def _cell(self, coordinate: float) -> tuple[int, float]:
        return _split(coordinate / CELL + self._half, 2 * self._half)


def heading_of(tool: Pose) -> float:
    """Which way the tool points, seen from above."""
    return math.atan2(tool.rotation[1, 0], tool.rotation[0, 0])


def workspace_of(model: RobotModel, height: float) -> Workspace:
    """The workspace at a height above the floor, with the lift at zero."""
    ready = model.tool_pose(model.ready).position
    level = round((height - ready[2]) / CELL)
    key = (model.fingerprint, level)
    if key not in _known:
        source = repr(key).encode() + b"".join(
            Path(file).read_bytes() for file in (__file__, reach_survey.__file__, arm_shape.__file__)
        )
        cells, *offsets = cached_arrays("workspace", source, lambda: _survey(model, level))
        reachable: np.ndarray = cells > 0
        arm = None
        if _is_searched(model):
            arm = ArmShape(model, np.array(offsets).reshape(2, -1, *cells.shape) if offsets else None)
            footprint_of(model, tucked=True)  # These tables too are built before the robot moves.
        _known[key] = Workspace(reachable, _middle(model, reachable), model.facing, arm)
    return _known[key]


def _is_searched(model: RobotModel) -> bool:
    return not footprint_of(model).moves_freely and model.description.base.drive != "fixed"


def _survey(model: RobotModel, level: int) -> list[Array]:
    """The cells that are reached, and then the planes of the arm's shape, where that is needed."""
    survey = ReachSurvey(model, level)
    reachable = _with_the_base(model, survey)
    if not (survey.postures and _is_searched(model)):
        return [reachable]
    offsets = ArmShape(model).tabulate(survey.postures, reachable.shape)
    return [plane.astype(np.float16) for plane in (reachable, *offsets.reshape(-1, *reachable.shape))]


def _with_the_base(model: RobotModel, survey: ReachSurvey) -> Array:
    """Where the arm alone has too little room, the base lends it some, in the ways that it can drive."""
    reachable, drive = survey.reachable(), model.description.base.drive
    ahead = reachable[len(reachable) // 2]
    if drive == "fixed" or not ahead.any() or (most := _signed_distance(ahead).max()) >= _THIN:
        return reachable
    steps = np.arange(-(cells := round((_LENT - most) / CELL)), cells + 1)
    sideways = steps if drive == "holonomic" else np.zeros(1)
    drivable = np.hypot(steps[:, None], sideways) <= cells + 0.5
    turns = 3 if drive == "holonomic" else 1
    return scipy.ndimage.binary_dilation(reachable, np.array([drivable] * turns)) & survey.is_outside


def _middle(model: RobotModel, reachable: Array) -> Array:
    """The point with most room on the line along which the ready tool points.

    If the base cannot back away along that line, the arm must make the whole pull, and so starts far out.
    """
    half, ready = reachable.shape[1] // 2, model.tool_pose(model.ready).position[:2]
    cells = line_through(ready, model.facing, half)
    clearance = _signed_distance(reachable[len(reachable) // 2])[tuple(cells.T)]
    if model.description.base.drive == "differential" and abs(math.sin(model.facing)) > _SIDEWAYS:
        roomy = (cells[clearance >= min(_FAR_OUT, clearance.max())] - half) * CELL
        return roomy[np.hypot(*roomy.T).argmax()]
    return (cells[clearance >= clearance.max() - CELL / 2].mean(axis=0) - half) * CELL


def _signed_distance(reachable: Array) -> Array:
    inside, outside = distance_transform(reachable), distance_transform(reachable == 0)
    return CELL * np.where(reachable, inside - 0.5, 0.5 - outside)


def _split(index: float, last: int) -> tuple[int, float]:
    """A fractional index as the cell before it and the fraction of the way to the next."""
    index = clamp(index, 0.0, last - 1e-9)
    return int(index), index % 1
