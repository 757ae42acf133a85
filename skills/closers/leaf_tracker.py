"""Where a leaf that nobody holds is, going by the range scan."""

import math

import numpy as np

from skills.planning.doorway import Doorway
from skills.robot.state import Scan

_GATE = math.radians(12)
_ON_THE_LEAF = 0.11  # m from the line of its hinge
_LEAST_OVERHANG, _BEAM_GAP = 0.09, 0.025  # m
_INNERMOST = 0.45  # of the leaf's width; nearer to the hinge, the frame is in the way
_FEWEST_POINTS = 2
_HALF_A_LEAF = 0.022  # m
_ANGLE_GAIN, _RATE_GAIN = 0.8, 0.6


class LeafTracker:
    """An alpha-beta filter on the leaf's angle. Between scans the leaf is taken to keep its rate."""

    def __init__(self, doorway: Doorway, scan: Scan, time: float, angle: float, rate: float = 0.0) -> None:
        self._doorway, self._scan, self._time = doorway, scan, time
        self.angle, self.rate = angle, rate
        self.misses = 0
        """Scans in a row that have not shown it where it was expected."""
        self.acceleration = 0.0
        """Over the last few scans (rad/s2). A closer's damper soon brings it to zero."""
        seen = self._sight(scan, angle + rate * (scan.time - time))
        self.sees_leaf = seen is not None
        """False for a leaf that hangs above the scanner's plane."""
        # The leaf's faces need not be in line with its hinge.
        self._bias = seen or 0.0

    def update(self, scan: Scan, time: float) -> None:
        self.angle, self._time = self.angle + self.rate * (time - self._time), time
        if scan.time <= self._scan.time:
            return
        elapsed, self._scan = scan.time - self._scan.time, scan
        surprise = self._sight(scan, self.angle + self.rate * (scan.time - time) + self._bias)
        self.misses = 0 if surprise is not None else self.misses + 1
        if surprise is not None:
            self.angle += _ANGLE_GAIN * surprise
            self.rate += _RATE_GAIN * surprise / elapsed
            self.acceleration += (_RATE_GAIN * surprise / elapsed**2 - self.acceleration) * _RATE_GAIN

    def _sight(self, scan: Scan, expected: float) -> float | None:
        """By how much the leaf in a scan is off an angle, if it is near that."""
        distances, bearings = self._doorway.polar(scan.points)
        width, off = self._doorway.width, bearings - expected
        if scan.beams:  # As the base overtakes the leaf, the scanner comes to see its other face.
            side = (scan.beams[0].pose[:2] - self._doorway.hinge).dot(self._doorway.tangent(expected))
            off = off - np.clip(side / 2, -_HALF_A_LEAF, _HALF_A_LEAF) / np.maximum(distances, _HALF_A_LEAF)
        near = off[(distances > _INNERMOST * width) & (distances < width) & (np.abs(off) < _GATE)]
        return float(np.median(near)) if len(near) >= _FEWEST_POINTS else None


def leaf_overhang(doorway: Doorway, scan: Scan, angle: float) -> float:
    """How far the leaf reaches beyond its handle (m): as scanned, or else the most that it may."""
    offsets = scan.points - doorway.hinge
    beyond = offsets.dot(doorway.point(angle, 1) - doorway.hinge) - doorway.handle[0]
    is_on_leaf = (np.abs(offsets.dot(doorway.tangent(angle))) < _ON_THE_LEAF) & (beyond > 0)
    seen = beyond[is_on_leaf & (beyond < doorway.handle[0] / 2)]
    return max(float(seen.max()) + _BEAM_GAP, _LEAST_OVERHANG) if len(seen) else doorway.overhang
