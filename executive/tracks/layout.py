"""Finds the position among columns that have no names, from what the numbers do."""

from collections.abc import Iterator

import numpy as np

from executive.tracks.assessment import LONGEST_TRAVEL_M, assess
from executive.tracks.header import Triple
from skills.robot.geometry import Array

_ROTATION_TOLERANCE = 0.01
_LEAST_MOTION_M = 0.005
_EXACT_FIT = 0.005  # of the track's length
_LEVEL = 0.05  # rad
_POSITION_AND_ANGLES = 6  # columns
_LEAST_ROWS_FOR_OUTLIERS, _MOST_OUTLIERS = 20, 3
_STRAY_NUMBERS = 0.15  # of the rows: a column with fewer holds text
_ABSURD = 1e100  # and its square does not overflow
_ROWS_SAMPLED = 2000
_COLUMNS_SEARCHED = 64


def beside_rotation(table: Array) -> Triple | None:
    """The position of a pose, whose rotation matrix or quaternion gives the layout away."""
    table = _sampled(table)
    for candidates in _pose_layouts(table):
        moving = [triple for triple in candidates if moves(table, triple)]
        if moving:
            return min(moving, key=lambda triple: sum(_is_clock(table[:, column]) for column in triple))
    return None


def likely_positions(table: Array) -> list[Triple]:
    """Three neighbouring columns of numbers (m), or several such triples if the numbers cannot decide."""
    table = _sampled(table)
    triples = [(at, at + 1, at + 2) for at in range(table.shape[1] - 2)]
    triples = [triple for triple in triples if len(_points(table, triple))]
    # A column that only rises may be time, or it may be x.
    count = next((at for at, triple in enumerate(triples) if not _rises(table[:, triple[0]])), len(triples))
    leading, others = triples[: count + 1], triples[count + 3 :]
    paths = [triple for triple in leading if is_path(table, triple)]
    moving = [triple for triple in leading if moves(table, triple)]
    if not paths:
        hinges = [triple for triple in others if _is_hinge(table, triple)]
        return hinges[:1] or moving[-1:] or leading[-1:]
    untimed = [triple for triple in paths if not _is_clock(table[:, triple[0]])]
    if untimed and _is_hinge(table, untimed[0], exactly=len(untimed) > 1):
        return untimed[:1]
    # Time beside a handle that hardly moves looks like a slide, and so do Euler angles.
    later = leading if not untimed and table.shape[1] != _POSITION_AND_ANGLES else moving
    hinges = [triple for triple in others if _is_hinge(table, triple, exactly=True)]
    later = [triple for triple in later if triple > paths[0] and not _is_too_long(table[:, triple])]
    # The Euler angles of a turning handle, written before its position, make a line too.
    slides = [triple for triple in others[:1] if is_path(table, triple) and _may_be_angles(table, paths[0])]
    return [paths[0], *later, *(hinges[:1] or slides)]


def moves(table: Array, triple: Triple) -> bool:
    points = _points(table, triple)
    return len(points) > 0 and float(np.ptp(points, axis=0).max()) > _LEAST_MOTION_M


def bends_against_time(points: Array) -> bool:
    """Whether x advances evenly along a bend, which no door's does: it is time, and y and z are a plane."""
    mechanism = assess(points).mechanism if _is_clock(points[:, 0]) else None
    return mechanism is not None and mechanism.kind == "revolute"


def starts_with_clock(table: Array, triple: Triple) -> bool:
    return _is_clock(table[:, triple[0]])


def _pose_layouts(table: Array) -> Iterator[list[Triple]]:
    """For each rotation among the columns, the places where its position may stand."""

    def around(start: int, size: int) -> list[Triple]:
        return [(at, at + 1, at + 2) for at in (start - 3, start + size) if at >= 0]

    starts = range(table.shape[1])
    for at in starts:
        if _is_orthonormal(table, at + 4 * np.arange(3)[:, None] + np.arange(3)):
            yield [(at + 3, at + 7, at + 11), (at + 12, at + 13, at + 14)]  # by rows as KITTI, or by columns
    for at in starts:
        if _is_orthonormal(table, at + np.arange(9).reshape(3, 3)):
            yield around(at, 9)
    quaternions = [at for at in starts if _is_orthonormal(table, at + np.arange(4)[None])]
    # Beside zeros, a quaternion that stands still is found at several places.
    yield [triple for at in quaternions for triple in around(at, 4)]


def _is_orthonormal(table: Array, columns: np.ndarray) -> bool:
    if columns.max() >= table.shape[1]:
        return False
    matrices = table[:, columns]
    matrices = matrices[np.isfinite(matrices).all(axis=(1, 2)) & matrices.any(axis=(1, 2))]
    errors = np.abs(matrices @ matrices.transpose(0, 2, 1) - np.eye(len(columns))).max(axis=(1, 2))
    return len(errors) > 0 and float(np.quantile(errors, 0.9)) < _ROTATION_TOLERANCE


def _sampled(table: Array) -> Array:
    # An odd stride, since two topics often take turns.
    table = table[:: len(table) // _ROWS_SAMPLED | 1, :_COLUMNS_SEARCHED].clip(-_ABSURD, _ABSURD)
    counts = np.isfinite(table).sum(axis=0)
    return np.where(counts > _STRAY_NUMBERS * counts.max(), table, np.nan)


def _points(table: Array, triple: Triple) -> Array:
    points = table[:, triple] if max(triple) < table.shape[1] else np.empty((0, 3))
    points = points[(np.abs(points) < _ABSURD).all(axis=1)]
    if len(points) < _LEAST_ROWS_FOR_OUTLIERS:
        return points
    low, high = np.quantile(points, [0.1, 0.9], axis=0)
    reach = np.linalg.norm(high - low) + _LEAST_MOTION_M
    kept = np.linalg.norm(points - (low + high) / 2, axis=1) <= 2 * reach
    return points[kept] if np.count_nonzero(~kept) <= _MOST_OUTLIERS else points


def _is_too_long(values: Array) -> bool:
    """Whether the bulk of a column spans more than a handle travels."""
    low, high = np.nanquantile(values, [0.05, 0.95], axis=0)
    return bool(np.max(high - low) > 2 * LONGEST_TRAVEL_M)


def _steps(column: Array) -> Array:
    return np.diff(column[np.isfinite(column)])


def _rises(column: Array) -> bool:
    """Or falls, as in a table sorted newest first."""
    steps = _steps(column)
    return bool(steps.any() and max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.95) or _is_clock(column)


def _is_clock(column: Array) -> bool:
    """Whether it advances in equal steps, or farther than a handle does."""
    steps = _steps(column)
    if not steps.any():
        return False
    usual = np.median(steps)
    is_even = usual != 0 and np.mean(np.abs(steps - usual) < 0.002 * abs(usual)) > 0.8
    return bool(is_even or _is_too_long(column))


def is_path(table: Array, triple: Triple) -> bool:
    """Whether the columns (m) trace a line or an arc that a handle could."""
    points = _points(table, triple)
    if not moves(table, triple) or _is_too_long(points):
        return False
    fit = assess(points)
    return fit.mechanism is not None and not fit.strays and not fit.is_outsize


def _may_be_angles(table: Array, triple: Triple) -> bool:
    """Whether two of the three stay near zero, as roll and pitch do on an upright hinge."""
    return int(np.count_nonzero(np.abs(_points(table, triple)).max(axis=0) < _LEVEL)) >= 2


def _is_hinge(table: Array, triple: Triple, *, exactly: bool = False) -> bool:
    if not is_path(table, triple):
        return False
    fit = assess(_points(table, triple))
    is_hinge = fit.mechanism is not None and fit.mechanism.kind == "revolute" and fit.mechanism.certain
    return is_hinge and (not exactly or fit.misfit < _EXACT_FIT * fit.length)
