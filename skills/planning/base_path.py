"""A Hermite cubic spline through the middle of the margins (Ahmad, Zhang and Liu 2012, equations 10-14)."""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np
import scipy

from skills.interpolation import CubicSpline
from skills.planning.margin import Margin, margin_for
from skills.planning.sweep import Sweep
from skills.planning.workspace import Workspace
from skills.robot.description import Base
from skills.robot.geometry import Array, clamp, norm, wrap

_KNOT_SPACING = 0.08  # m along the handle's path
_STRIDE = 2.5  # how many times farther than the handle the base may move between knots
_SPARE_STRIDE = 0.9  # fraction of a stride that is counted on, as a middle lies between the positions
_LEAST_ROOM, _AMPLE_ROOM = 0.002, 0.15  # m
_LIMIT_FRACTION, _LOOK_AHEAD = 0.7, (0.0, 0.04, 0.08)  # of the base's limits; m
_AS_GOOD = 1.0  # 1/m more toll than the best
_HEADING_FRACTION = 0.6  # of the leaf's turn that the base turns too; the arm does the rest


@dataclass(frozen=True, eq=False)
class BasePath:
    """The base's x, y and heading, by the distance that the handle has come along its path."""

    sweep: Sweep
    """The motion that it was planned for."""
    spline: CubicSpline
    margins: tuple[Margin, ...]
    """At each knot after the first, which is where the base stood; none if it was found by a search."""
    lead_in: Array | None = None
    """Poses through which the base must drive first, while the handle waits."""

    @property
    def end(self) -> float:
        """The last distance with a valid pose; short of the sweep's own end in a tight place."""
        return float(self.spline.x[-1])

    @property
    def is_whole(self) -> bool:
        return self.end >= self.sweep.length - 1e-6

    def at(self, distance: float) -> tuple[Array, Array]:
        """The pose, and its rate of change with the handle's distance."""
        within = clamp(distance, self.spline.x[0], self.end)
        return self.spline(within), self.spline(within, 1) * (distance < self.end)

    def is_overrun_at(self, distance: float) -> bool:
        """A search found no pose for the base from here on, so the leaf would meet it."""
        return not self.margins and not self.is_whole and distance > self.end

    def top_speed(self, limits: Base, distance: float) -> float:
        """Of the handle, at which the base keeps up with a searched path (m/s)."""
        if self.margins:
            return math.inf
        if self.is_overrun_at(distance):
            return 0.0
        ahead = [min(distance + step, self.end) for step in _LOOK_AHEAD]
        (dx, dy, turn), (ddx, ddy, bend) = (
            [
                max(map(abs, axis))
                for axis in zip(*[self.spline(at, order).tolist() for at in ahead], strict=True)
            ]
            for order in (1, 2)
        )
        slowness = max(math.hypot(dx, dy) / limits.max_speed, turn / limits.max_turn_rate) / _LIMIT_FRACTION
        bending = math.hypot(ddx, ddy, bend * limits.footprint) / (_LIMIT_FRACTION * limits.max_acceleration)
        return 1 / max(slowness, math.sqrt(bending), 1e-9)


def plan_base_path(
    workspace: Workspace, sweep: Sweep, base: Array, distance: float
) -> Generator[None, None, BasePath | None]:
    """Plan from the base's present pose. It yields after each knot, to be spread over control cycles.

    The paper's tridiagonal system picks the Hermite tangents that make the acceleration continuous,
    which is what `CubicSpline` solves. The ends are natural, as the base is moving at a replan.
    """
    end = max(sweep.length, distance + _KNOT_SPACING)
    knots = np.linspace(distance, end, max(2, round((end - distance) / _KNOT_SPACING) + 1))
    margins, strides, previous = [], [], base[2]
    for knot in knots[1:]:
        tool, turned = sweep.tool_at(knot)
        tool_yaw = clamp((1 - _HEADING_FRACTION) * turned, *workspace.easy_yaws)
        heading = base[2] + wrap(sweep.facing + turned - tool_yaw - base[2])
        margins.append(
            margin_for(workspace, sweep.surroundings_at(knot), tool[:2], sweep.facing + turned, heading)
        )
        swing = norm(workspace.middle) * abs(heading - previous)  # of the base about the tool
        strides.append(max(_STRIDE * _KNOT_SPACING, _KNOT_SPACING + swing))
        previous = heading
        yield
    poses = _through_middles(base, margins, strides)
    if _is_cramped(poses, margins):
        tolls = yield from _tolls(margins, strides)
        poses = max(_through_middles(base, margins, strides, tolls), poses, key=len)
    if len(poses) == 1:
        return None
    spline = CubicSpline(knots[: len(poses)], poses)
    return BasePath(sweep, spline, tuple(margins[: len(poses) - 1]))


def _through_middles(
    base: Array, margins: list[Margin], strides: list[float], tolls: list[Array] | None = None
) -> list[Array]:
    """From each pose to the middle of the next margin, or of its part from which the way on is best."""
    poses = [base]
    for index, (margin, stride) in enumerate(zip(margins, strides, strict=True)):
        if tolls is not None:
            near = np.linalg.norm(margin.positions - poses[-1][:2], axis=1) <= stride
            good = tolls[index] <= tolls[index][near].min(initial=np.inf) + _AS_GOOD
            margin = replace(margin, room=np.where(good, margin.room, 0.0))
        if (middle := margin.middle(poses[-1][:2], stride)) is None:
            break
        poses.append(np.array([*middle, margin.heading]))
    return poses


def _is_cramped(poses: list[Array], margins: list[Margin]) -> bool:
    return len(poses) <= len(margins) or any(
        margin.room[np.linalg.norm(margin.positions - pose[:2], axis=1).argmin()] < _AMPLE_ROOM / 2
        for pose, margin in zip(poses[1:], margins, strict=True)
    )


def _tolls(margins: list[Margin], strides: list[float]) -> Generator[None, None, list[Array]]:
    """For each position, the sum of 1 / room along the best way on: the roomiest may be a dead end."""
    tolls: list[Array] = []
    for to_go, index in enumerate(reversed(range(len(margins)))):
        margin, dead_end = margins[index], to_go / _LEAST_ROOM
        toll = np.where(margin.room > 0, 1 / np.clip(margin.room, _LEAST_ROOM, _AMPLE_ROOM), np.inf)
        if tolls:
            after = margins[index + 1]
            near = (
                scipy.spatial.distance.cdist(margin.valid, after.valid) <= _SPARE_STRIDE * strides[index + 1]
            )
            onward = np.where(near, tolls[0][after.room > 0], dead_end)
            toll[margin.room > 0] += onward.min(axis=1, initial=dead_end)
        tolls.insert(0, toll)
        yield
    return tolls
