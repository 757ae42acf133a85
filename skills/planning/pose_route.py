"""A route of poses that a drive can follow, for a base that is not round or cannot move sideways.

It is a hybrid A* (Dolgov et al. 2010), which expands a batch of poses at a time.
"""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass

import numpy as np
import scipy

from skills.planning.footprint import AMPLE_ROOM, Footprint
from skills.planning.lattice import after_moves, cells_of, cheapest_in_each, moves_of, squeeze
from skills.planning.route import Measure, grid_links
from skills.robot.geometry import Array

_GRID, _DETOUR = 0.06, 1.6  # m; the map reaches this far beyond the start and the goal
_CELLS = (0.03, math.radians(4.5))
_BATCH, _MOST_BATCHES = 16, 500
_GREED = 2.0  # times the estimate of the cost to go
_LEAST_ROOM = -0.005  # m; the nearest of many noisy points is nearer than the surface
_SQUEEZE_COST, _BLOCKED_COST = (
    4.0,
    100.0,
)  # metres that a metre counts as more, with no room and inside a thing
_AMPLE_ARM_ROOM = 0.08  # m
_TURN_LENGTH, _BACKING_COST, _MOVE_COST, _JERK_COST = 0.4, 0.4, 0.01, 0.5  # m/rad, share, m, m per m
_HEADING_TOLERANCE, _HEADING_COUNTS_WITHIN = 0.1, 0.8  # rad, m


@dataclass(frozen=True, eq=False)
class Destination:
    near: Array
    """A point (x, y) in it or close to it."""
    miss: Measure
    """How far positions are from it; zero or less inside."""
    heading: float | None = None


def plan_pose_route(
    footprint: Footprint,
    start: Array,
    destination: Destination,
    points: Array,
    reach: Callable[[Array], Array] | None = None,
) -> Generator[None, None, Array | None]:
    """Poses (n, 3) from the start to the destination, clear of some points; None if none was found.

    The arm is drawn in, unless `reach` says how much room it has to hold something from each pose.
    It yields after each batch, to be spread over control cycles.
    """
    to_go = yield from _costs_to_go(footprint, start, destination, points)
    if to_go is None:
        return None
    moves = moves_of(footprint.drive)[1:]
    steps = moves * (1, 1, _TURN_LENGTH)
    lengths = np.linalg.norm(steps, axis=1) + _BACKING_COST * np.maximum(-moves[:, 0], 0) + _MOVE_COST
    least_room = min(_LEAST_ROOM, footprint.room(start[None], points)[0])
    least_reach = 0.0 if reach is None else min(0.0, reach(start[None])[0])

    # The open list has a row for each pose: x, y, heading, cost so far, estimate in all, parent, move.
    waiting, closed = np.array([[*start, 0, 0, -1, 0]], float), list[Array]()
    seen: set[int] = set()
    for _ in range(_MOST_BATCHES):
        if not len(waiting):
            break
        order = np.argpartition(waiting[:, 4], min(_BATCH, len(waiting)) - 1)
        batch, waiting = waiting[order[:_BATCH]], waiting[order[_BATCH:]]
        first = len(closed)
        closed += list(batch)
        if (arrived := _has_arrived(batch[:, :3], destination)).any():
            return _chain(closed, first + int(np.where(arrived, batch[:, 3], np.inf).argmin()))

        poses, (parents, made) = (
            after_moves(batch[:, :3], moves),
            np.divmod(np.arange(len(batch) * len(moves)), len(moves)),
        )
        jerks = np.linalg.norm(steps[made] - steps[batch[parents, 6].astype(int)], axis=1) * (first > 0)
        costs, cells = batch[parents, 3] + _JERK_COST * jerks, cells_of(poses, *_CELLS)
        new = cheapest_in_each(cells, costs + lengths[made])
        new = new[[cell not in seen for cell in cells[new].tolist()]]
        if reach is None:
            room, arm_room = footprint.rooms(poses[new], points)
            valid = room >= least_room
        else:
            room, arm_room = footprint.room(poses[new], points), reach(poses[new])
            valid = (room >= least_room) & (arm_room >= least_reach)
        toll = 1 + _SQUEEZE_COST * (squeeze(room, AMPLE_ROOM) + squeeze(arm_room, _AMPLE_ARM_ROOM))
        costs, new = (costs[new] + toll * lengths[made[new]])[valid], new[valid]
        seen.update(cells[new].tolist())
        estimates = costs + _GREED * to_go(poses[new])
        waiting = np.vstack(
            (waiting, np.column_stack((poses[new], costs, estimates, first + parents[new], made[new])))
        )
        yield
    return None


def _has_arrived(poses: Array, destination: Destination) -> np.ndarray:
    return (destination.miss(poses[:, :2]) <= 0) & (_turns_left(poses, destination) < _HEADING_TOLERANCE)


def _turns_left(poses: Array, destination: Destination) -> Array:
    if destination.heading is None:
        return np.zeros(len(poses))
    return np.abs((poses[:, 2] - destination.heading + math.pi) % math.tau - math.pi)


def _chain(closed: list[Array], index: int) -> Array:
    poses = []
    while index >= 0:
        poses.append(closed[index][:3])
        index = int(closed[index][5])
    return np.array(poses[::-1])


def _costs_to_go(
    footprint: Footprint, start: Array, destination: Destination, points: Array
) -> Generator[None, None, Callable[[Array], Array] | None]:
    """The estimate: what the way would cost a round base that fits inside this one. None if it has none."""
    half_size = np.abs(start[:2] - destination.near).max() / 2 + _DETOUR
    corner, side = (start[:2] + destination.near) / 2 - half_size, int(2 * half_size / _GRID) + 1
    cells = corner + np.indices((side, side)).reshape(2, -1).T * _GRID
    room = np.full(len(cells), np.inf)
    if len(points):
        room = (
            scipy.spatial.KDTree(points).query(cells, distance_upper_bound=footprint.inscribed + AMPLE_ROOM)[
                0
            ]
            - footprint.inscribed
        )
    yield
    toll = np.where(room > -_GRID / 2, 1 + _SQUEEZE_COST * squeeze(room, AMPLE_ROOM), _BLOCKED_COST)
    goals = np.flatnonzero((destination.miss(cells) <= _GRID / 2) & (toll < _BLOCKED_COST))
    if not len(goals):
        return None
    origins, ends, lengths = grid_links(side)
    graph = scipy.sparse.csr_array(
        (_GRID * lengths * (toll[origins] + toll[ends]) / 2, (origins, ends)), (len(cells),) * 2
    )
    costs = scipy.sparse.csgraph.dijkstra(graph, directed=False, indices=goals, min_only=True).reshape(
        side, side
    )
    yield
    downhill = np.arctan2(*np.gradient(costs)[::-1])

    def to_go(poses: Array) -> Array:
        indices = (poses[:, :2] - corner).T / _GRID
        cost = scipy.ndimage.map_coordinates(costs, indices, order=1, cval=1e6)
        miss = np.maximum(destination.miss(poses[:, :2]), 0)
        turns = _turns_left(poses, destination) * np.maximum(1 - miss / _HEADING_COUNTS_WITHIN, 0)
        if footprint.drive != "holonomic":
            course = downhill[tuple(np.rint(indices).astype(int).clip(0, side - 1))] - poses[:, 2]
            turns += np.abs((course + math.pi / 2) % math.pi - math.pi / 2) * np.minimum(
                miss / _HEADING_COUNTS_WITHIN, 1
            )
        return np.maximum(cost, miss) + _TURN_LENGTH * turns

    return to_go
