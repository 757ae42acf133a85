"""How a track bends: one robust linear model that covers every line and every circle in space.

Take the origin on the track and x along it. Each step d between two knots, with midpoint m, obeys

    (d_y, d_z) = slope * d_x + curvature * (m . d)

where slope and curvature are 2-vectors, and a line has no curvature. Because steps are fitted and not
positions, a tool that shifts on the handle spoils only the steps during which it shifts.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from skills.estimation.knots import Knot, principal_axes
from skills.plane import as_complex, as_pairs
from skills.robot.geometry import Array, unit

# The least error assumed. A track that scatters more has all of it scaled up.
_KNOT_NOISE_M = 0.00012
_CREEP_RAD = 0.008
_SEATING_RAD = 0.4
_SEATING_LENGTH_M = 0.021
_REGRIP_M = 0.05
# A smooth error leaves no residual, so this much of the track's bulge is never trusted.
_HIDDEN_BULGE_M = 0.0001
_HIDDEN_BULGE_PER_M = 0.001

_ONES = np.ones(3)
_SLIP_SDS = 3.0
_REWEIGHTINGS = 3
_MEDIAN_OF_SQUARED_NORMAL_PAIR = 2 * math.log(2)


@dataclass(frozen=True, eq=False)
class Bend:
    point: Array
    """A knot in the middle of the track."""
    tangent: Array
    """Unit direction of opening there."""
    tangent_sd: float
    """Radians."""
    curvature: Array
    """Points from there to the centre; its length is one over the radius."""
    curvature_sd: float
    """Per metre."""
    step_weights: Array
    """Inverse covariance of the steps' sideways errors, up to a factor, with slips discounted."""


def fit_bend(knots: Sequence[Knot], seating_rad: float = _SEATING_RAD) -> Bend:
    """Generalised least squares on three or more knots, reweighted against slips.

    `seating_rad` is how far the first steps after taking hold may stray from the handle's direction.
    """
    points = np.array([knot.point for knot in knots])
    frame = principal_axes(points)
    if frame[0].dot(points[len(points) // 2] - points[0]) < 0:
        frame = -frame
    along = points @ frame[0]
    middle = points[np.abs(along - along.mean()).argmin()]
    local = (points - middle) @ frame.T
    steps = local[1:] - local[:-1]
    design = np.array([steps[:, 0], (steps * (local[1:] + local[:-1])).dot(_ONES) / 2]).T
    sideways = steps[:, 1:]

    covariance = _step_covariance(knots, np.sqrt((steps * steps).dot(_ONES)), seating_rad)
    variances = covariance.diagonal()
    errors = sideways - design @ _consensus(design, sideways, variances)
    identity = np.eye(len(steps))
    for _ in range(_REWEIGHTINGS):
        weights = np.linalg.inv(covariance + identity * _slip_variances(errors, variances))
        weighted = design.T @ weights
        spread = inverse_of_2x2(weighted @ design, 1e-9)
        solution = spread @ weighted @ sideways
        errors = sideways - design @ solution

    misfit = float(((weights @ errors) * errors).sum(axis=0).max()) / max(len(steps) - 2, 1)
    slope_variance, curvature_variance = spread.diagonal() * max(misfit, 1.0)
    length = float(along.max() - along.min())
    hidden_sd = 8 * (_HIDDEN_BULGE_M + _HIDDEN_BULGE_PER_M * length) / length**2

    heading = frame[0] + solution[0] @ frame[1:]
    tangent = unit(heading)
    curvature = solution[1] @ frame[1:]
    return Bend(
        point=middle,
        tangent=tangent,
        tangent_sd=math.sqrt(slope_variance),
        curvature=curvature - tangent * curvature.dot(tangent),
        curvature_sd=math.sqrt(curvature_variance + hidden_sd**2),
        step_weights=np.asarray(weights, dtype=np.float64),
    )


def inverse_of_2x2(matrix: Array, ridge: float = 0.0) -> Array:
    """With `ridge` added to its diagonal. It is written out, as a refit must fit in a control cycle."""
    (a, b), (c, d) = matrix.tolist()
    a, d = a + ridge, d + ridge
    return np.array(((d, -b), (-c, a))) / (a * d - b * c)


def _step_covariance(knots: Sequence[Knot], lengths: Array, seating_rad: float) -> Array:
    """White noise on each knot, plus a random walk of the tool on the handle that is wide while it seats."""
    white = [max(knot.noise, _KNOT_NOISE_M) ** 2 for knot in knots]
    diagonal = []
    for index, length in enumerate(lengths.tolist()):
        knot = knots[index]
        seating = seating_rad * math.exp(-((knot.held_for / _SEATING_LENGTH_M) ** 2))
        walk = (_CREEP_RAD**2 + seating**2) * length**2 + _REGRIP_M**2 * (knots[index + 1].grip != knot.grip)
        diagonal.append(walk + white[index + 1] + white[index])
    count = len(diagonal)
    flat = np.zeros(count * count)
    flat[:: count + 1] = diagonal
    flat[1 :: count + 1] = flat[count :: count + 1] = [-shared for shared in white[1:-1]]
    return flat.reshape(count, count)


def _consensus(design: Array, sideways: Array, variances: Array) -> Array:
    """A first guess that slips cannot drag: the best of the exact fits to one step or to two."""
    first, second = _pairs(len(design))
    along, across = design[:, 0], as_complex(sideways)
    (a_along, a_out), (b_along, b_out) = design.take(first, 0).T, design.take(second, 0).T
    a, b, scale = across[first], across[second], _reciprocal(a_along * b_out - a_out * b_along)
    slopes = np.concatenate((across * _reciprocal(along), (b_out * a - a_out * b) * scale))
    curvatures = np.concatenate((0 * across, (a_along * b - b_along * a) * scale))
    guesses = np.array((slopes, curvatures)).T
    errors = across - guesses.dot(design.T)
    squares = (errors * errors.conj()).real / variances
    return as_pairs(guesses[(squares / (squares + _SLIP_SDS**2)).sum(axis=1).argmin()])


@cache
def _pairs(count: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Indices of steps a quarter and a half of the track apart."""
    gaps = (max(count // 4, 1), max(count // 2, 1))
    first = [np.arange(count - gap) for gap in gaps]
    return np.concatenate(first), np.concatenate([at + gap for at, gap in zip(first, gaps, strict=True)])


def _reciprocal(values: Array) -> Array:
    return values / (values**2 + 1e-30)


def _slip_variances(errors: Array, variances: Array) -> Array:
    """Extra variance for each step: next to none within the track's own scatter, overwhelming beyond."""
    squares = (errors * errors).dot(_ONES[:2]) / variances
    scatter = max(sorted(squares.tolist())[len(squares) // 2] / _MEDIAN_OF_SQUARED_NORMAL_PAIR, 1.0)
    return variances * (squares / (scatter * _SLIP_SDS**2)) ** 3
