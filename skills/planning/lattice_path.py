"""The base's path during a pull, for any drive and outline (after Chitta, Cohen and Likhachev 2010).

A beam search over the handle's path: at each knot, every kept pose makes every move of the drive.
Each planner yields now and then, to be spread over control cycles.
"""

import math
from collections.abc import Generator

import numpy as np
import scipy

from skills.interpolation import CubicSpline
from skills.planning.base_path import BasePath
from skills.planning.holding import LEAST_REACH, LEAST_ROOM, Holding
from skills.planning.lattice import after_moves, cells_of, cheapest_in_each, moves_of
from skills.robot.geometry import Array

_KNOT_SPACING, _CLOSE_SPACING = 0.07, 0.045  # m along the handle's path
_SWING = 0.12  # m that a base which turns with the leaf moves between knots; less than its longest move
_WAITS = 20  # moves, enough for a differential base to shunt half a metre sideways
_NARROW_BEAM, _WIDE_BEAM = 120, 450  # poses
_JUDGED_PER_POSE, _JUDGED_PER_TURN = 8, 1200
_FINE, _COARSE = (
    (0.035, math.radians(6)),
    (0.09, math.radians(15)),
)  # cells, in each of which one pose goes on
_EFFORT_COST, _JERK_COST = 6.0, 15.0  # per m2, against 1 for a knot at the edge of the workspace
_TURN_LENGTH = 0.45  # m that a radian counts as
_LAST_REACH = 0.01  # m from the edge of the workspace, in a thorough search
_SMOOTHING = 0.6  # knots

_Planning = Generator[None, None, BasePath | None]


def plan_lattice_path(holding: Holding, base: Array, distance: float) -> _Planning:
    """From the base's present pose. A quick search comes first, and a thorough one if that ends short."""
    path = yield from _search(holding, base[None], np.zeros(1), distance, _NARROW_BEAM)
    if path is not None and path.is_whole:
        return path
    return (yield from _search(holding, base[None], np.zeros(1), distance, _WIDE_BEAM))


def plan_with_shunting(holding: Holding, base: Array, distance: float) -> _Planning:
    """As `plan_lattice_path`, with some moves before the handle goes on."""
    return _search(holding, base[None], np.zeros(1), distance, _WIDE_BEAM, _WAITS)


def plan_from_anywhere(holding: Holding, distance: float) -> _Planning:
    """The path begins at the best pose from which to take hold."""
    poses, costs = yield from holding.stances(distance)
    if not len(poses):
        return None
    kept = cheapest_in_each(cells_of(poses, *_COARSE), costs)[:_WIDE_BEAM]
    return (
        yield from _search(holding, poses[kept], costs[kept], distance, _WIDE_BEAM, spacing=_CLOSE_SPACING)
    )


def _search(
    holding: Holding,
    starts: Array,
    costs: Array,
    distance: float,
    beam: int,
    waits: int = 0,
    spacing: float = _KNOT_SPACING,
) -> _Planning:
    if holding.sweep.swings_sideways and (radius := holding.sweep.mechanism.radius):
        spacing = min(spacing, _SWING * radius / math.hypot(radius, holding.arm_length))
    end = max(holding.sweep.length, distance + spacing)
    knots = np.linspace(distance, end, max(2, round((end - distance) / spacing) + 1))
    moves = moves_of(holding.footprint.drive)
    lengths = moves * (1, 1, _TURN_LENGTH)
    effort = _EFFORT_COST * (lengths**2).sum(axis=1)
    after = effort + _JERK_COST * ((lengths[:, None] - lengths) ** 2).sum(axis=2)
    # A base that begins with less than the least may go on, as long as that gets no worse.
    least_reach = min(
        LEAST_REACH if beam == _NARROW_BEAM else _LAST_REACH, holding.reach(distance, starts).max()
    )
    least_room = min(LEAST_ROOM, holding.judge(distance, starts)[0].max())

    poses, move_costs = starts, effort[None]
    layers: list[tuple[Array, np.ndarray]] = []
    for knot in (*[distance] * waits, *knots[1:]):
        reached, total = after_moves(poses, moves), (costs[:, None] + move_costs).ravel()
        chosen = cheapest_in_each(cells_of(reached, *_FINE), total)
        yield
        chosen = chosen[holding.reach(knot, reached[chosen]) >= least_reach][: _JUDGED_PER_POSE * beam]
        for part in np.split(chosen, range(_JUDGED_PER_TURN, len(chosen), _JUDGED_PER_TURN)):
            room, toll = holding.judge(knot, reached[part])
            total[part] += np.where(room >= least_room, toll, np.inf)
            yield
        if not len(chosen := chosen[np.isfinite(total[chosen])]):
            break
        chosen = _varied(chosen[np.argsort(total[chosen], kind="stable")], reached, beam)
        poses, costs, move_costs = reached[chosen], total[chosen], after[chosen % len(moves)]
        layers.append((poses, chosen // len(moves)))
    if len(layers) <= waits:
        return None

    chain, index = [], 0
    for poses, parents in reversed(layers):
        chain.append(poses[index])
        index = parents[index]
    whole = np.array([starts[index], *chain[::-1]])
    spline = CubicSpline(knots[: len(whole) - waits], _smoothed(whole[waits:]))
    return BasePath(holding.sweep, spline, (), whole[: waits + 1] if waits else None)


def _varied(ranked: np.ndarray, poses: Array, count: int) -> np.ndarray:
    """The best of each coarse cell, and then the best of the others."""
    is_best = np.zeros(len(ranked), bool)
    is_best[np.unique(cells_of(poses[ranked], *_COARSE), return_index=True)[1]] = True
    return np.concatenate((ranked[is_best], ranked[~is_best]))[:count]


def _smoothed(poses: Array) -> Array:
    straight = np.linspace(poses[0], poses[-1], len(poses))
    bends = np.pad(poses - straight, ((2, 2), (0, 0)), "reflect", reflect_type="odd")
    return straight + scipy.ndimage.gaussian_filter1d(bends, _SMOOTHING, axis=0)[2:-2]
