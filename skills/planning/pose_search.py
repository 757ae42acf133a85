"""The cheapest way for a base to any good pose, while its arm stays in reach of something.

`plan_pose_route` heads for one known place. This spreads through all poses, cheapest first, for a goal that
can be scored but not named.
"""

import math
from collections.abc import Callable, Generator, Iterator
from functools import cache
from itertools import product

import numpy as np

from skills.planning.footprint import Footprint
from skills.planning.lattice import after_moves, cells_of, cheapest_in_each, squeeze
from skills.robot.geometry import Array

Score = Callable[[Array], Array]
"""One number for each pose (n, 3)."""

_CELLS, _ELSEWHERE = (0.05, 0.125), (0.13, 0.4)  # m, rad
_STRIDE, _TURN = 0.072, 0.13  # m, rad: each leaves its cell
_BATCH, _MOST_BATCHES, _GREED = 64, 400, 2.0
_LEAST_ROOM = -0.005  # m; the nearest of many noisy points is nearer than the surface
_LEEWAY = 0.02  # m of reach that a cramped base may lose, as a differential one cannot go straight to more
_AMPLE_ROOM, _AMPLE_REACH, _SQUEEZE_COST = 0.12, 0.1, 3.0  # m, m; metres that a metre counts as more
_TURN_LENGTH, _JERK_COST = 0.4, 0.4  # m/rad, m per m


def search_poses(
    footprint: Footprint,
    starts: Array,
    costs: Array,
    points: Array,
    reach: Score,
    ending: Score,
    to_go: Score | None = None,
    slack: float = 0.0,
    cramped: Array | None = None,
) -> Generator[None, None, Iterator[Array]]:
    """Routes of poses (n, 3) from the starts, each with a cost (m), that keep clear of some points.

    The cheapest comes first. Others end elsewhere; the search goes on for those within `slack` of its cost.

    `reach` is the arm's room (m), and `ending` the cost of stopping at a pose, which may be infinite. `to_go`
    guesses the way to an end (m). No pose needs more room than the `cramped` one, or else the first start.
    """
    moves = _moves(footprint.drive)
    steps = moves * (1, 1, _TURN_LENGTH)
    lengths = np.linalg.norm(steps, axis=1)
    jerks = _JERK_COST * np.linalg.norm(np.vstack((steps, np.zeros(3)))[:, None] - steps, axis=2)
    given = starts[:1] if cramped is None else cramped[None]
    least_room = min(_LEAST_ROOM, footprint.room(given, points)[0])
    least_reach = min(0.0, reach(given)[0] - _LEEWAY)

    def rows(poses: Array, so_far: Array, parents: np.ndarray, made: np.ndarray) -> Array:
        """x, y, heading, cost so far, estimate in all, parent and move."""
        estimates = so_far if to_go is None else so_far + _GREED * to_go(poses)
        return np.column_stack((poses, so_far, estimates, parents, made))

    none = np.full(len(starts), -1)
    waiting, closed = rows(starts, costs, none, none), list[Array]()
    seen, best, totals = set(cells_of(starts, *_CELLS).tolist()), math.inf, list[Array]()
    for _ in range(_MOST_BATCHES):
        if not len(waiting := waiting[waiting[:, 4] < best + slack]):
            break
        order = np.argsort(waiting[:, 4], kind="stable")
        batch, waiting, first = waiting[order[:_BATCH]], waiting[order[_BATCH:]], len(closed)
        closed += list(batch)
        totals.append(batch[:, 3] + ending(batch[:, :3]))
        best = min(best, totals[-1].min())
        yield

        poses = after_moves(batch[:, :3], moves)
        parents, made = np.divmod(np.arange(len(poses)), len(moves))
        so_far = batch[parents, 3] + jerks[batch[parents, 6].astype(int), made]
        cells = cells_of(poses, *_CELLS)
        new = cheapest_in_each(cells, so_far + lengths[made])
        if not len(new := new[[cell not in seen for cell in cells[new].tolist()]]):
            continue
        yield
        room, arm_room = footprint.room(poses[new], points), reach(poses[new])
        valid = (room >= least_room) & (arm_room >= least_reach)
        toll = 1 + _SQUEEZE_COST * (squeeze(room, _AMPLE_ROOM) + squeeze(arm_room, _AMPLE_REACH))
        so_far, new = (so_far[new] + toll * lengths[made[new]])[valid], new[valid]
        seen.update(cells[new].tolist())
        waiting = np.vstack((waiting, rows(poses[new], so_far, first + parents[new], made[new])))

    found, total = np.array(closed), np.concatenate(totals)
    ends = cheapest_in_each(cells_of(found[:, :3], *_ELSEWHERE), total)
    return (_chain(found, end) for end in ends[np.isfinite(total[ends])].tolist())


def _chain(found: Array, last: int) -> Array:
    chain = [last]
    while (last := int(found[last, 5])) >= 0:
        chain.append(last)
    return found[chain[::-1], :3]


def distances_to(target: Array, poses: Array) -> Array:
    """With a turn counted as a length (m)."""
    turns = (poses[:, 2] - target[2] + math.pi) % math.tau - math.pi
    return np.hypot(np.hypot(*(poses[:, :2] - target[:2]).T), _TURN_LENGTH * turns)


@cache
def _moves(drive: str) -> Array:
    ways = 8 if drive == "holonomic" else 2
    shifts = [0j, *(_STRIDE * np.exp(1j * math.tau * k / ways) for k in range(ways))]
    return np.array([(shift.real, shift.imag, turn) for shift, turn in product(shifts, (0, _TURN, -_TURN))])[
        1:
    ]
