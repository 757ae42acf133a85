"""Checks the standard deviation that `unlatch fit` states against repeated tracks of the same doors.

    python benchmarks/track_spread.py DOOR_FOLDER...

Each folder holds several tracks of one door. A track's error is its curvature less the mean of that door's
other tracks, in standard deviations of that difference. For each door, the constant of the error model is
also fitted to the other doors alone, and tried on it.
"""

import sys
from pathlib import Path

import numpy as np

from executive.tracks.assessment import BULGE_PER_MISFIT, assess
from executive.tracks.reading import read_track

CONSTANTS = np.arange(0, 3.01, 0.25)


def curvatures(tracks: list[np.ndarray], constant: float) -> np.ndarray:
    """Each track's curvature and its standard deviation."""
    fits = [assess(points, constant).mechanism for points in tracks]
    return np.array([(1 / fit.radius, fit.radius_sd / fit.radius**2) for fit in fits if fit and fit.radius])


def errors(tracks: list[np.ndarray], constant: float) -> np.ndarray:
    values, sds = curvatures(tracks, constant).T
    others = len(values) - 1
    variances = sds**2 + ((sds**2).sum() - sds**2) / others**2
    return (values - (values.sum() - values) / others) / np.sqrt(variances)


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def main() -> None:
    doors = {
        folder.name: [read_track(file).points for file in sorted(folder.iterdir())]
        for folder in map(Path, sys.argv[1:])
    }
    table = {
        (door, k): errors(tracks, k) for door, tracks in doors.items() for k in {*CONSTANTS, BULGE_PER_MISFIT}
    }
    print("door, tracks, rms without the misfit, with it, within 2 sd, constant from others, rms with that")
    for door in doors:
        others = [name for name in doors if name != door] or [door]
        fitted = min(
            CONSTANTS, key=lambda k: abs(rms(np.concatenate([table[name, k] for name in others])) - 1)
        )
        now = table[door, BULGE_PER_MISFIT]
        figures = f"{rms(table[door, 0]):.1f}, {rms(now):.1f}, {np.sum(np.abs(now) < 2)}"
        print(f"{door}, {len(now)}, {figures}, {fitted}, {rms(table[door, fitted]):.1f}")


if __name__ == "__main__":
    main()
