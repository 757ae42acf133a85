"""Which part of the floor the scanners have ever pointed at."""

import math

import numpy as np

from skills.robot.geometry import Array, norm
from skills.robot.state import RobotState

_CELL, _RANGE = 0.1, 1.2  # m; how far beyond the footprint the floor matters
_ROOM_TO_TURN = 0.15  # m beyond the footprint's circle that is taken to be free where the base starts
_NEW_VIEW = 0.15  # m or rad of the base
_ALL_ROUND = math.radians(350)
_NOWHERE = np.empty((0, 2))


class Coverage:
    """A cell counts once it has been in a scanner's field of view, even if something hid it then."""

    def __init__(self, footprint: float) -> None:
        half = math.ceil((footprint + _RANGE) / _CELL)
        cells = np.indices((2 * half + 1,) * 2).reshape(2, -1).T - half
        self._around, self._footprint = cells[np.hypot(*cells.T) <= half] * _CELL, footprint
        self._views: list[tuple[float, ...]] = []
        """Each scanner's x and y, the middle and half the width of its field, and its reach."""
        self._viewed_from: Array | None = None
        self._unseen: Array | None = _NOWHERE

    def note(self, state: RobotState) -> None:
        if state.scan is None or not state.scan.beams:
            return
        if self._viewed_from is not None and norm(state.base - self._viewed_from) < _NEW_VIEW:
            return
        if self._viewed_from is None:
            self._views.append((*state.base[:2], 0.0, math.pi, self._footprint + _ROOM_TO_TURN))
        self._viewed_from = state.base
        for beams in state.scan.beams:
            first, last = beams.bearings[[0, -1]].tolist() if len(beams.bearings) else (0.0, 0.0)
            if last - first > _ALL_ROUND:
                self._unseen = _NOWHERE
                return
            self._views.append(
                (*beams.pose[:2], beams.pose[2] + (first + last) / 2, (last - first) / 2, beams.reach)
            )
        self._unseen = None

    def unseen(self) -> Array:
        """Points (n, 2) near the base that no scanner has covered."""
        if self._unseen is None:
            assert self._viewed_from is not None
            points = self._around + np.round(self._viewed_from[:2] / _CELL) * _CELL
            for x, y, middle, half, reach in reversed(self._views):
                offsets = (points - (x, y)).dot((1, 1j)) * np.exp(-1j * middle)
                points = points[(np.abs(np.angle(offsets)) > half) | (np.abs(offsets) > reach)]
                if not len(points):
                    break
            self._unseen = points
        return self._unseen
