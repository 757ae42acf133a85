"""The fit to a whole track, with the uncertainty that the track's own departures from it imply."""

import math
from dataclasses import dataclass, replace

import numpy as np

from skills.estimation.fit import fit_mechanism
from skills.estimation.knots import knots_of, principal_axes
from skills.estimation.mechanism import Mechanism
from skills.robot.geometry import Array

LONGEST_TRAVEL_M = 2.0
WIDEST_RADIUS_M = 1.25
BULGE_PER_MISFIT = 1.0
"""Repeated tracks give 0.75 (benchmarks/track_spread.py), but cannot show an error that they share."""

# Below this, a kind that is not certain would be a guess. Above it, the doubt comes from a rough track.
_SHORT_TRACK_M = 0.15
_CREDIBLE_SDS = 3.0
_STRAYING = 0.04  # of the track's length


@dataclass(frozen=True)
class Assessment:
    mechanism: Mechanism | None
    span: float
    """Along the track's longest axis (m)."""
    length: float = 0.0
    """Along the fitted line or arc (m)."""
    misfit: float = 0.0
    """Root mean square distance of the track from the fit, less its white noise (m)."""
    strays: bool = False
    """Whether most of the track is too far from the fit to be a line or an arc."""

    @property
    def is_outsize(self) -> bool:
        """Whether it is larger than doors and drawers are, as a track in feet would be."""
        radius = self.mechanism.radius if self.mechanism else None
        return radius > WIDEST_RADIUS_M if radius else self.span > LONGEST_TRAVEL_M


def assess(points: Array, bulge_per_misfit: float = BULGE_PER_MISFIT) -> Assessment:
    """Fit a handle's positions (n by 3, metres).

    A tool that creeps, or a base that drifts, gives an error that is smooth along the track. The part of it
    that is shaped like an arc passes for curvature, and the rest shows as misfit. They are of like size, so
    a bulge b = k * misfit over the length L adds 8 b / L^2 to the curvature's standard deviation.
    """
    span = float(np.ptp(points @ principal_axes(points)[0]))
    mechanism = fit_mechanism(points)
    if mechanism is None or (not mechanism.certain and span < _SHORT_TRACK_M):
        return Assessment(None, span)
    knots = knots_of(points)
    length = knots[-1].held_for - knots[0].held_for
    noise = float(np.mean([knot.noise**2 for knot in knots]))
    errors = _errors(np.array([knot.point for knot in knots]), mechanism)
    misfit = math.sqrt(max(float(np.mean(errors**2)) - noise, 0.0))
    if mechanism.radius and mechanism.radius_sd:
        hidden_sd = 8 * bulge_per_misfit * misfit / length**2 * mechanism.radius**2
        radius_sd = math.hypot(mechanism.radius_sd, hidden_sd)
        certain = mechanism.certain and mechanism.radius > _CREDIBLE_SDS * radius_sd
        mechanism = replace(mechanism, radius_sd=radius_sd, certain=certain)
    strays = float(np.median(_distances(points, mechanism))) > _STRAYING * length
    return Assessment(mechanism, span, length, misfit, strays or misfit > 2 * _STRAYING * length)


def _errors(points: Array, mechanism: Mechanism) -> Array:
    """How far each point is from the line, or from the cylinder about the hinge."""
    from_axis = np.linalg.norm(np.cross(points - mechanism.origin, mechanism.axis), axis=1)
    return from_axis - (mechanism.radius or 0.0)


def _distances(points: Array, mechanism: Mechanism) -> Array:
    along_hinge = (points - mechanism.origin) @ mechanism.axis if mechanism.radius else 0.0
    return np.hypot(_errors(points, mechanism), along_hinge)
