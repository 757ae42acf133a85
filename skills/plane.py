"""Points on the floor as complex numbers. NumPy is several times as quick with these as with pairs."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from skills.robot.geometry import Array

Points: TypeAlias = NDArray[np.complex128]


def as_complex(pairs: Array) -> Points:
    """From (n, 2). It may share their memory."""
    return np.ascontiguousarray(pairs, float).view(complex).reshape(-1)


def as_pairs(points: Points) -> Array:
    return np.ascontiguousarray(points).view(float).reshape(-1, 2)


def from_segments(points: Points, starts: Points, spans: Points) -> Points:
    """To each point from the nearest place on each segment, (segments, points). A span may be zero."""
    offsets = points - starts[:, None]
    along = (offsets * (spans.conj() / np.maximum(np.abs(spans) ** 2, 1e-12))[:, None]).real
    return offsets - np.minimum(np.maximum(along, 0.0), 1.0) * spans[:, None]
