"""A track reduced to a few averaged points, in the order of opening."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skills.robot.geometry import Array, norm

FINEST_SPACING_M = 0.004
MOST_KNOTS = 40
_GLITCH_M = 0.03
_GLITCH_WINDOW = 5
_LEAST_LENGTH_IN_SCATTERS = 12


@dataclass(frozen=True, slots=True, eq=False)
class Knot:
    point: Array
    noise: float
    """Standard deviation (m) of the white noise left after averaging."""
    held_for: float
    """Metres travelled since the tool took hold."""
    grip: int = 0
    """How often the tool had let go before."""


def knots_of(points: Array) -> list[Knot]:
    """The knots of a whole track, which may pause, turn back and contain glitches.

    There are none if the points are a cloud of noise rather than a path.
    """
    points = _without_glitches(points)
    if len(points) < 2:
        return []
    progress = _progress(points)
    progress -= progress.min()
    length = float(progress.max())
    if progress[0] > length / 2:
        progress = length - progress
    spacing = max(FINEST_SPACING_M, length / (MOST_KNOTS - 0.5))
    scatter = min(_scatter(points), _scatter(points[progress.argsort()]))
    if length < _LEAST_LENGTH_IN_SCATTERS * scatter:
        return []
    stretch = progress // spacing
    members = (stretch == index for index in np.unique(stretch))
    return [
        Knot(points[inside].mean(axis=0), scatter / math.sqrt(inside.sum()), float(progress[inside].mean()))
        for inside in members
    ]


def principal_axes(points: Array) -> Array:
    """Unit rows: the direction of the greatest spread first, of the least last."""
    centred = points - points.mean(axis=0)
    return np.linalg.eigh(centred.T @ centred)[1].T[::-1]


def _without_glitches(points: Array) -> Array:
    """Drop samples far from the median of their neighbours in time, as when a tracker loses its marker."""
    if len(points) < 2 * _GLITCH_WINDOW:
        return points
    medians = np.median(sliding_window_view(points, _GLITCH_WINDOW, axis=0), axis=2)
    medians = np.pad(medians, ((_GLITCH_WINDOW // 2,), (0,)), mode="edge")
    usual_step = float(np.median(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    return points[np.linalg.norm(points - medians, axis=1) <= max(_GLITCH_M, 4 * usual_step)]


def _scatter(ordered: Array) -> float:
    """Roughly the standard deviation (m) of the white noise across a path, from its second differences."""
    if len(ordered) < 3:
        return 0.0
    direction = principal_axes(ordered)[0]
    kinks = np.diff(ordered, n=2, axis=0)
    sideways = kinks - np.outer(kinks @ direction, direction)
    return float(np.median(np.linalg.norm(sideways, axis=1))) / math.sqrt(6)


def _progress(points: Array) -> Array:
    """Each point's place along the track (m): along its chord, or round its circle if it bends far."""
    flat = (points - points.mean(axis=0)) @ principal_axes(points)[:2].T
    # The algebraic circle of Ahmad et al., equation 8: biased on short arcs, but good on wide ones.
    design = np.column_stack([2 * flat, np.ones(len(flat))])
    centre = np.linalg.lstsq(design, (flat**2).sum(axis=1))[0][:2]
    spokes = flat - centre
    radii = np.linalg.norm(spokes, axis=1)
    radius = float(radii.mean())
    if norm(centre) >= 0.85 * radius or radii.std() >= 0.1 * radius:  # under about 110 degrees, or no ring
        return flat[:, 0].copy()
    angles = np.arctan2(spokes[:, 1], spokes[:, 0]) - math.atan2(-centre[1], -centre[0])
    return radius * ((angles + math.pi) % math.tau)
