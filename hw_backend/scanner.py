"""One planar range scanner's messages, read as REP 117 says, with the robot's own body left out."""

import math

import numpy as np
from numpy.typing import NDArray

from hw_backend.messages import ScanSample
from hw_backend.wiring import ScannerMount
from skills.robot.geometry import Array, yaw_rotation
from skills.robot.outline import gap_to_outline
from skills.robot.state import Beams

_LEAST_VALID = 0.05  # share of the beams
_ON_THE_BODY = 0.04  # m from the outline at which a beam ends while the robot is at rest
_BODY_NOISE = 0.08  # m from the outline within which such a beam is left out


class Scanner:
    """A sweep with next to no valid beam is left out, and so ages like a missing one."""

    def __init__(self, mount: ScannerMount, outline: Array) -> None:
        self.mount, self._outline = mount, outline
        self._radius = np.hypot(*outline.T).max() + _BODY_NOISE
        self.stamp = -math.inf
        self.on_body: NDArray[np.bool_] = np.zeros(0, bool)
        """The beams that are known to end on the robot itself."""
        self._latest: tuple[ScanSample, Array] | None = None
        self._beams: Beams | None = None

    def take(self, sweep: ScanSample, stamp: float, base: Array) -> None:
        if stamp > self.stamp and is_valid(sweep):
            self.stamp, self._latest, self._beams = stamp, (sweep, base), None

    @property
    def beams(self) -> Beams | None:
        if self._beams is None and self._latest is not None:
            sweep, base = self._latest
            bearings, ranges = self._bearings(sweep), _ranges(sweep)
            gaps = self._gaps(bearings, ranges, self._radius)
            on_body = self.on_body if len(self.on_body) == len(ranges) else False
            ranges[gaps < np.where(on_body, _BODY_NOISE, 0.0)] = math.nan  # Nothing is seen behind the body.
            order = np.argsort(bearings)
            pose = base + yaw_rotation(base[2]).dot(self.mount.pose)
            self._beams = Beams(pose, bearings[order], ranges[order], sweep.longest)
        return self._beams

    def learn_body(self, sweeps: list[ScanSample]) -> Array:
        """From sweeps taken at rest. Returns how far from the outline each beam ends (m)."""
        alike = [sweep for sweep in sweeps if len(sweep.ranges) == len(sweeps[-1].ranges)]
        gaps = np.min([self._gaps(self._bearings(each), _ranges(each), math.inf) for each in alike], axis=0)
        near = gaps < _ON_THE_BODY
        self.on_body, self._beams = near | np.roll(near, 1) | np.roll(near, -1), None
        return gaps

    def _bearings(self, sweep: ScanSample) -> Array:
        angles = sweep.first_angle + sweep.angle_step * np.arange(len(sweep.ranges))
        return -angles if self.mount.upside_down else angles

    def _gaps(self, bearings: Array, ranges: Array, radius: float) -> Array:
        """From each hit within a radius of the base's centre to the outline; infinite for other beams."""
        x, y, yaw = self.mount.pose
        gaps, hits = np.full(len(ranges), math.inf), np.flatnonzero(np.isfinite(ranges))
        angles = yaw + bearings[hits]
        points = np.array((x, y)) + ranges[hits, None] * np.column_stack((np.cos(angles), np.sin(angles)))
        near = np.hypot(*points.T) < radius
        gaps[hits[near]] = gap_to_outline(self._outline, points[near])
        return gaps


def is_valid(sweep: ScanSample) -> bool:
    if not (math.isfinite(sweep.first_angle + sweep.angle_step) and sweep.angle_step and sweep.longest > 0):
        return False
    measured = (sweep.ranges >= sweep.shortest) & (sweep.ranges > 0)
    return bool(measured.sum() >= max(2, _LEAST_VALID * len(measured)))


def _ranges(sweep: ScanSample) -> Array:
    """-Inf is something too near to measure. Zero, or less than the shortest range, is an error."""
    ranges = np.where(sweep.ranges >= sweep.longest, math.inf, sweep.ranges)
    ranges[(ranges < sweep.shortest) | (ranges <= 0)] = math.nan
    ranges[sweep.ranges == -math.inf] = sweep.shortest
    return ranges
