"""The base's path during a pull, for any drive and outline (after Chitta, Cohen and Likhachev 2010).

A beam search over the handle's path: at each knot, every kept pose makes every move of the drive.
Each planner yields now and then, to be spread over control cycles.
"""

import math
from collections.abc import Generator

import numpy as np

from skills.interpolation import CubicSpline, smoothed
from skills.planning.base_path import BasePath
from skills.planning.holding import LEAST_REACH, LEAST_ROOM, Holding
from skills.planning.lattice import after_moves, cells_of, cheapest_in_each, moves_of
from skills.robot.geometry import Array

_KNOT_SPACING, _CLOSE_SPACING = 0.07, 0.045  # m along the handle's path
_SWING = 0.12  # m that a base which turns with the leaf moves between knots; less than its longest move
_WAITS = 20  # moves, enough for a differential base to shunt half a metre sideways
_NARROW_BEAM, _WIDE_BEAM = 120, 450  # poses
_JUDGED_PER_POSE, _JUDGED_PER_TURN, _MOVED_PER_TURN = 8, 700, 7600
_FINE, _COARSE = (
    (0.035, math.radians(6)),
    (0.09, math.radians(15)),
)  # cells, in each of which one pose goes on
_EFFORT_COST, _JERK_COST = 6.0, 15.0  # per m2, against 1 for a knot at the edge of the workspace
_TURN_LENGTH = 0.45  # m that a radian counts as
_LAST_REACH = 0.01  # m from the edge of the workspace, in a thorough search
_EASY_ROOM = 0.015  # m round the base, in a quick search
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


def plan_from_anywhere(holding: Holding, distance: float, by_the_arm: float = 0.0) -> _Planning:
    """The path begins at the best pose from which to take hold, and to go on `by_the_arm` (m)."""
    poses, costs = yield from holding.stances(distance, by_the_arm)
    if not len(poses):
        return None
    kept = cheapest_in_each(cells_of(poses, *_COARSE), costs)[:_WIDE_BEAM]
    distance += by_the_arm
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
    least_room = min(
        _EASY_ROOM if beam == _NARROW_BEAM else LEAST_ROOM, holding.judge(distance, starts)[0].max()
    )

    # A thorough search takes longer turns, or its plan would be out of date when it is ready.
    poses, move_costs, turn_size = starts, effort[None], 1 if beam == _NARROW_BEAM else 2
    layers: list[tuple[Array, np.ndarray]] = []
    for knot in (*[distance] * waits, *knots[1:]):
        chosen, reached, total = yield from _moved(poses, moves, costs[:, None] + move_costs, turn_size)
        judged, quota = [], _JUDGED_PER_POSE * beam
        for first in range(0, len(chosen), count := _JUDGED_PER_TURN * turn_size):
            reach = holding.reach(knot, reached[first : first + count])
            within = (reach >= least_reach).nonzero()[0][:quota]
            judged.append(part := first + within)
            room, toll = holding.judge(knot, reached[part], reach[within])
            total[part] += np.where(room >= least_room, toll, np.inf)
            yield
            if not (quota := quota - len(part)):
                break
        kept = np.concatenate(judged)
        if not len(kept := kept[np.isfinite(total[kept])]):
            break
        kept = _varied(kept[np.argsort(total[kept], kind="stable")], reached, beam)
        parents, made = np.divmod(chosen[kept], len(moves))
        poses, costs, move_costs = reached[kept], total[kept], after[made]
        layers.append((poses, parents))
    if len(layers) <= waits:
        return None

    chain, index = [], 0
    for poses, parents in reversed(layers):
        chain.append(poses[index])
        index = parents[index]
    whole = np.array([starts[index], *chain[::-1]])
    spline = CubicSpline(knots[: len(whole) - waits], smoothed(whole[waits:], _SMOOTHING))
    return BasePath(holding.sweep, spline, (), whole[: waits + 1] if waits else None)


def _moved(
    poses: Array, moves: Array, costs: Array, turn_size: int
) -> Generator[None, None, tuple[np.ndarray, Array, Array]]:
    """The cheapest way into each fine cell, cheapest first: its flat index in `costs`, its pose and its cost.

    `costs` has a row for each pose and a column for each move.
    """
    parts, count = [], _MOVED_PER_TURN * turn_size // len(moves)
    for first in range(0, len(poses), count):
        if first:
            yield
        reached = after_moves(poses[first : first + count], moves)
        cells = cells_of(reached, *_FINE)
        best = cheapest_in_each(cells, costs[first : first + count].ravel())
        parts.append((best + first * len(moves), reached[best], cells[best]))
    chosen, reached, cells = map(np.concatenate, zip(*parts, strict=True))
    best = cheapest_in_each(cells, costs.take(chosen)) if len(parts) > 1 else np.arange(len(chosen))
    yield
    return chosen[best], reached[best], costs.take(chosen[best])


def _varied(ranked: np.ndarray, poses: Array, count: int) -> np.ndarray:
    """The best of each coarse cell, and then the best of the others."""
    is_best = np.zeros(len(ranked), bool)
    is_best[np.unique(cells_of(poses[ranked], *_COARSE), return_index=True)[1]] = True
    return np.concatenate((ranked[is_best], ranked[~is_best]))[:count]
