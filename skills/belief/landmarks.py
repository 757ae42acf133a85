"""The odometry's drift between opening a mechanism and shutting it, from the surfaces round it."""

from collections import deque

import numpy as np

from skills.robot.geometry import Array, norm
from skills.robot.state import Scan

_SCANS = 5  # that are averaged
_STRIP, _STRIPS, _DEPTH = 0.1, 10, 0.8  # m wide; to either side of the handle; m before and behind it
_FLAT, _SAME_SURFACE = 0.018, 0.06  # m: the spread of a surface that faces the way; the most drift
_FEWEST_POINTS = 3  # in a strip
_LARGEST_SD, _HEADING_DRIFT = 0.002, 0.012  # m, rad


class Landmarks:
    """Scans from the start of an opening, from its widest, and from the last moments in hand."""

    def __init__(self) -> None:
        self._first: list[Scan] = []
        self._last: deque[Scan] = deque(maxlen=_SCANS)
        self._open: Scan | None = None
        self._widest = 0.0

    def note(self, scan: Scan | None, distance: float) -> None:
        """Take in the latest scan while the handle is held, so far along its path (m)."""
        if scan is None or (self._last and scan is self._last[-1]):
            return
        self._last.append(scan)
        if len(self._first) < _SCANS:
            self._first.append(scan)
        if distance > self._widest:
            self._open, self._widest = scan, distance

    def drift(self, handle: Array, way: Array) -> float | None:
        """How far still things near the shut handle seem to have moved along a direction, if that shows.

        A surface counts only if it was there with the mechanism open too, since the leaf would cancel
        the very gap that is looked for.
        """
        if self._open is None or norm(way[:2]) < 0.9:
            return None
        axes = np.column_stack(((-way[1], way[0]), way[:2])) / norm(way[:2])
        first, last, opened = (
            _surfaces((np.vstack([scan.points for scan in scans]) - handle[:2]).dot(axes), fewest)
            for scans, fewest in (
                (self._first, _FEWEST_POINTS),
                (self._last, _FEWEST_POINTS),
                ([self._open], 1),
            )
        )
        still = {
            strip: (last[strip], before)
            for strip, before in first.items()
            if strip in last and strip in opened
            if max(abs(other[strip].mean() - before.mean()) for other in (last, opened)) < _SAME_SURFACE
        }
        if not still:
            return None
        shifts = np.array([now.mean() - before.mean() for now, before in still.values()])
        weights = np.array([1 / (1 / len(now) + 1 / len(before)) for now, before in still.values()])
        noise = np.concatenate([depths - depths.mean() for pair in still.values() for depths in pair]).std()
        agree = abs(shifts - np.sort(shifts)[len(shifts) // 2]) <= 3 * noise / np.sqrt(weights) + _LARGEST_SD
        # Drift in the heading shifts the far strips by more than the handle.
        variances = noise**2 / weights + (_HEADING_DRIFT * _STRIP * (np.array(list(still)) + 0.5)) ** 2
        precisions = agree / np.maximum(variances, 1e-12)
        if precisions.sum() < _LARGEST_SD**-2:
            return None
        return float(np.average(shifts, weights=precisions))


def _surfaces(points: Array, fewest: int) -> dict[int, Array]:
    """The depths of the points in each strip that holds one flat surface. Points are (across, depth)."""
    across, depth = points[abs(points[:, 1]) < _DEPTH].T
    strips = {strip: depth[np.floor(across / _STRIP) == strip] for strip in range(-_STRIPS, _STRIPS)}
    return {strip: each for strip, each in strips.items() if len(each) >= fewest and each.std() < _FLAT}
