"""Decide between a hinge and a slide, and fit the one chosen."""

import math
from collections.abc import Sequence
from statistics import median

import numpy as np

from skills.estimation.bend import Bend, fit_bend, inverse_of_2x2
from skills.estimation.knots import Knot, knots_of
from skills.estimation.mechanism import Mechanism
from skills.priors import DoorPriors
from skills.robot.geometry import UP, Array, across, cross, norm, unit

_LEAST_TRAVEL_M = 0.01
_LEAST_KNOTS_TO_BEND = 6
_LEAST_TRAVEL_TO_BEND_M = 0.05
_FLATTEST_BEND = 1.6  # times the widest door's radius; a track that bends less is a slide's
_USUAL = DoorPriors()
_CREDIBLE_SDS = 3.0
_AGREEING_SDS = 2.0
_GAUSS_NEWTON_STEPS = 2
_PLUMB_TOLERANCE_RAD = math.radians(0.5)


def fit_mechanism(points: Array) -> Mechanism | None:
    """The mechanism behind a handle's positions (n by 3, metres, z up); None if it hardly moved."""
    knots = knots_of(points)
    mechanism = fit_knots(knots) if knots else None
    if mechanism is None or mechanism.kind == "prismatic":
        return mechanism
    # Not every track starts with a tool that seats. If the start agrees with the rest, it sharpens the fit.
    wary, trusting = fit_bend(knots), fit_bend(knots, seating_rad=0.0)
    agrees = norm(trusting.curvature - wary.curvature) < _AGREEING_SDS * wary.curvature_sd
    return _choose(knots, trusting) if agrees else mechanism


def fit_knots(knots: Sequence[Knot], priors: DoorPriors = _USUAL) -> Mechanism | None:
    """The mechanism behind a track that is already reduced to knots; None if it hardly moved."""
    start = knots[0].point
    chord = knots[-1].point - start
    travel = max(norm(chord), knots[-1].held_for)
    if len(knots) < _LEAST_KNOTS_TO_BEND or travel < _LEAST_TRAVEL_TO_BEND_M:
        if norm(chord) < _LEAST_TRAVEL_M:
            return None
        return Mechanism("prismatic", unit(chord), start, None, None, certain=False)
    return _choose(knots, fit_bend(knots), priors)


def _choose(knots: Sequence[Knot], bend: Bend, priors: DoorPriors = _USUAL) -> Mechanism:
    """A slide, unless the track bends by more than its errors explain and as tightly as a door does."""
    curvature = norm(bend.curvature)
    largest_radius = _FLATTEST_BEND * priors.max_radius
    tolerance = _CREDIBLE_SDS * bend.curvature_sd
    if curvature > max(tolerance, 1 / largest_radius):
        certain = curvature - tolerance > 1 / largest_radius
        return _hinge(np.array([knot.point for knot in knots]), bend, certain)
    origin = bend.point + bend.tangent * bend.tangent.dot(knots[0].point - bend.point)
    certain = curvature + tolerance < 1 / priors.max_radius
    return Mechanism("prismatic", bend.tangent, origin, None, None, certain)


def _hinge(points: Array, bend: Bend, certain: bool) -> Mechanism:
    """Refine the centre geometrically, so that the distance from the axis changes least from knot to knot."""
    axis = _hinge_axis(bend)
    forward = unit(across(bend.tangent, axis))
    plane = np.array([forward, cross(axis, forward)])
    flat = (points - bend.point) @ plane.T
    centre = np.array([0.0, 1 / norm(bend.curvature)])
    for _ in range(_GAUSS_NEWTON_STEPS):
        spokes = flat - centre
        radii = np.hypot(spokes[:, 0], spokes[:, 1])
        outward = spokes / radii[:, None]
        jacobian = outward[1:] - outward[:-1]
        weighted = jacobian.T @ bend.step_weights
        centre = centre + inverse_of_2x2(weighted @ jacobian) @ (weighted @ (radii[1:] - radii[:-1]))

    # Medians, so that after a slip the circle is the one on which the tool went farthest.
    radius = median(np.hypot(*(flat - centre).T).tolist())
    height = median((points - bend.point).dot(axis).tolist())
    origin = bend.point + centre @ plane + height * axis
    return Mechanism("revolute", axis, origin, radius, bend.curvature_sd * radius**2, certain)


def _hinge_axis(bend: Bend) -> Array:
    """The nearer of a vertical and a horizontal axis, unless the track rejects it."""
    axis = unit(cross(bend.tangent, bend.curvature))
    level = across(axis, UP)
    usual = UP * math.copysign(1.0, axis[2]) if abs(axis[2]) > norm(level) else unit(level)
    # A short arc fixes the axis well against pitching along the track, but hardly against rolling about it.
    pitch = usual.dot(bend.tangent) / (bend.tangent_sd + _PLUMB_TOLERANCE_RAD)
    roll = usual.dot(unit(bend.curvature)) / (bend.curvature_sd / norm(bend.curvature) + _PLUMB_TOLERANCE_RAD)
    return usual if math.hypot(pitch, roll) < _CREDIBLE_SDS else axis
