"""What the robot senses. Everything is in the odometry frame, with z up from the floor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skills.robot.geometry import Array, Pose, yaw_rotation

_BUNDLE, _STANDS_OUT = math.radians(1.5), 0.04  # of beams that one point stands for; m


@dataclass(frozen=True, slots=True, eq=False)
class Beams:
    """One sweep of one planar range scanner."""

    pose: Array
    """The scanner's x, y and heading."""
    bearings: Array
    """From that heading, evenly spaced and rising (rad)."""
    ranges: Array
    """As in REP 117: a hit, or +inf where all is free out to `reach`, or NaN where nothing is known (m)."""
    reach: float

    @property
    def points(self) -> Array:
        """Where the beams hit something, (n, 2). A dense sweep is thinned, to keep the cycle short."""
        hit = self._thinned()
        hit = hit[np.isfinite(self.ranges[hit])]
        local = self.ranges[hit, None] * np.column_stack((np.cos(self.bearings), np.sin(self.bearings)))[hit]
        return self.pose[:2] + local.dot(yaw_rotation(self.pose[2])[:2, :2].T)

    def is_free(self, points: Array) -> NDArray[np.bool_]:
        """Whether the beam nearest to each point, (n, 2), went beyond it."""
        if len(self.bearings) < 2:
            return np.zeros(len(points), bool)
        x, y = (points - self.pose[:2]).T
        step = self.bearings[1] - self.bearings[0]
        turned = (np.arctan2(y, x) - self.pose[2] - self.bearings[0] + step / 2) % math.tau
        beam = np.minimum(turned // step, len(self.ranges)).astype(int)
        return np.hypot(x, y) < np.append(np.minimum(self.ranges, self.reach), 0.0)[beam]

    def _thinned(self) -> NDArray[np.intp]:
        """The middle beam of each bundle, or its shortest if that has met something else, such as a pole."""
        count = len(self.ranges)
        size = 1 if count < 2 else round(_BUNDLE / max(self.bearings[1] - self.bearings[0], 1e-6))
        if size < 2:
            return np.arange(count)
        bundles = np.minimum(np.arange(0, count, size)[:, None] + np.arange(size), count - 1)
        ranges = np.where(np.isnan(self.ranges), math.inf, self.ranges)
        middle, shortest = (
            bundles[:, size // 2],
            bundles[np.arange(len(bundles)), ranges[bundles].argmin(axis=1)],
        )
        return np.where(ranges[shortest] + _STANDS_OUT < ranges[middle], shortest, middle)


@dataclass(frozen=True, slots=True, eq=False)
class Scan:
    """The latest sweep of all of the robot's planar range scanners."""

    time: float
    points: Array
    """Where the beams hit something, (n, 2), in metres."""
    beams: tuple[Beams, ...] | None = None
    """Of each scanner, in the order of the robot file."""

    @staticmethod
    def of(time: float, beams: Sequence[Beams]) -> "Scan":
        return Scan(time, np.concatenate([own.points for own in beams]), tuple(beams))

    def is_free(self, points: Array) -> NDArray[np.bool_]:
        """Whether each point, (n, 2), was seen to be free. A scan without beams is taken to see all."""
        if self.beams is None:
            return np.ones(len(points), bool)
        return np.logical_or.reduce([own.is_free(points) for own in self.beams])


@dataclass(frozen=True, slots=True, eq=False)
class RobotState:
    time: float
    """When this was measured, on the robot's clock (s)."""
    position: Array
    """Arm joints (rad, or m for one that slides)."""
    velocity: Array
    torque: Array
    """What the arm's joints exert, gravity included (Nm)."""
    lift: float
    """The lift joint's position (m); zero on a robot without one."""
    base: Array
    """x, y (m) and heading (rad)."""
    base_velocity: Array
    """Rates of x, y and heading."""
    gripper: float
    """The gap between the fingers (m); zero for a hook."""
    tool: Pose
    """The tool point. x points at the surface, y along a held bar, z the way a hook points."""
    force: Array
    """Of the tool on the world, without the sensor's bias and the tool's weight (N)."""
    moment: Array
    """Of the tool on the world, about the tool point (Nm)."""
    scan: Scan | None = None
    """The latest sweep, if the robot has a scanner."""
    force_noise: float = 0.0
    """One standard deviation of each axis of `force`, as measured at rest (N).

    For a force that is estimated from the joints, it includes their friction and the model's error.
    """
    moment_noise: float = 0.0
    """The same of `moment` (Nm)."""
