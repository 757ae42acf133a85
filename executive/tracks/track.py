"""A handle's path as it was read from a file."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from executive.tracks.units import METRES_PER_UNIT
from skills.errors import InputError, Problem
from skills.robot.geometry import Array

_LONGEST_TRACK_M = 10.0
_SHORTEST_TRAVEL_M, _LONGEST_TRAVEL_M = 0.1, 2.5
_FARTHEST_M = 1e8  # beyond map coordinates
_FAR_FROM_ORIGIN_M = 0.1
_LEAST_SAMPLES_TO_JUDGE = 10


@dataclass(frozen=True, eq=False)
class Track:
    points: Array
    """n by 3, in metres."""
    source: str
    """Where in the file they stood, such as "columns 2,3,4"."""
    skipped: int = 0
    """Rows or messages that had no position."""
    unit_is_assumed: bool = False
    doubts: tuple[str, ...] = ()
    """Reasons to think that these are not the handle's positions, each with its remedy."""
    notes: tuple[str, ...] = ()


def without_gaps(points: Array, path: Path, source: str, remedy: str) -> Array:
    """The points (m) that hold a position. Raises `InputError` if they cannot be a handle's."""
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        raise InputError(Problem(f"Every sample has a gap in {source}", remedy, str(path)))
    # Trackers write zeros, or a huge number, for a marker that they have lost.
    sizes = np.abs(points).max(axis=1)
    lost = (sizes == 0) & (sizes[sizes > 0].min(initial=np.inf) > _FAR_FROM_ORIGIN_M)
    lost |= (np.ptp(points, axis=1) == 0) & (sizes > _LONGEST_TRACK_M)
    if np.count_nonzero(~lost) >= _LEAST_SAMPLES_TO_JUDGE:
        points = points[~lost]
    if not np.all(np.abs(points - points[0]) <= _LONGEST_TRACK_M) or np.abs(points).max() > _FARTHEST_M:
        cause = f"The track in {source} is over {_LONGEST_TRACK_M:g} m long, which no handle travels"
        raise InputError(Problem(cause, f"{_unit_advice(points)}{remedy}", str(path)))
    return points


def _unit_advice(points: Array) -> str:
    """The units in which a handle could have made the track. The file cannot show which of them is right."""
    span = math.dist(points.max(axis=0), points.min(axis=0))
    choices = [
        f"--unit {unit} ({span * metres:.2f} m)"
        for unit, metres in METRES_PER_UNIT.items()
        if unit != "dm" and _SHORTEST_TRAVEL_M < span * metres < _LONGEST_TRAVEL_M
    ]
    return f"If it is not in metres, add {' or '.join(choices) or '--unit'}. "
