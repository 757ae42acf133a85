"""The way for the base across the floor: the cheapest path on a grid, and how to follow it."""

import math
from collections.abc import Callable, Generator
from functools import cache
from typing import TypeAlias

import numpy as np
import scipy

from skills.interpolation import smoothed
from skills.robot.geometry import Array

Measure: TypeAlias = Callable[[Array], Array]
"""One figure in metres for each of some base positions, (n, 2)."""

_CELL = 0.05  # m
_CELLS_PER_TURN = 600
_AMPLE_ROOM, _SQUEEZE_COST = 0.2, 6.0  # m; with no room at all, a metre counts as this many more
_TRAVEL_WORTH = 0.02  # metres of missing the goal that one metre of driving is worth
_WAY_OUT = 0.08  # m round the start, which may have no room itself
_SMOOTHING = 2.0  # cells
_LOOK_AHEAD = 0.2  # m


class Route:
    def __init__(self, points: Array, miss: float) -> None:
        self.points = points
        self.miss = miss
        """How far its end is from the goal (m)."""
        steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
        self._lengths = np.concatenate(([0.0], np.cumsum(steps)))
        self._reached = 0

    @property
    def remaining(self) -> float:
        return float(self._lengths[-1] - self._lengths[self._reached])

    @property
    def to_go(self) -> Array:
        return self.points[self._reached :]

    def advance(self, position: Array) -> Array:
        """Note where the base is, and return the point to steer for."""
        near = self.points[self._reached : self._reached + 6] - position
        self._reached += int((near * near).sum(axis=1).argmin())
        return self.ahead(_LOOK_AHEAD, position)

    def ahead(self, distance: float, position: Array) -> Array:
        """The point at a distance along the route from a position on it; behind, if negative."""
        index = min(self._reached, len(self.points) - 2)
        step = self.points[index + 1] - self.points[index]
        along = (position - self.points[index]).dot(step) / max(math.hypot(*step), 1e-9)
        length = self._lengths[index] + along + distance
        return np.array([np.interp(length, self._lengths, axis) for axis in self.points.T])


def plan_route(
    start: Array, middle: Array, half_size: float, room: Measure, miss: Measure
) -> Generator[None, None, Route]:
    """To the place with the least miss that can be got to through places with room, within a square.

    It yields now and then, to be spread over control cycles.
    """
    half = math.ceil(max(half_size, *np.abs(start - middle)) / _CELL) + 1
    side = 2 * half + 1
    offset = np.round((start - middle) / _CELL).astype(int)
    cells = start + (np.indices((side, side)).reshape(2, -1).T - half - offset) * _CELL
    first = int(np.ravel_multi_index(tuple(half + offset), (side, side)))
    rooms = np.empty(len(cells))
    for begin in range(0, len(cells), _CELLS_PER_TURN):
        rooms[begin : begin + _CELLS_PER_TURN] = room(cells[begin : begin + _CELLS_PER_TURN])
        yield

    leaving = (np.linalg.norm(cells - start, axis=1) < _WAY_OUT) & (rooms >= rooms[first])
    toll = 1 + _SQUEEZE_COST * (1 - np.minimum(rooms, _AMPLE_ROOM) / _AMPLE_ROOM) ** 2
    origins, ends, lengths = grid_links(side)
    free = (rooms > 0) | leaving
    usable = free[origins] & free[ends]
    origins, ends = origins[usable], ends[usable]
    graph = scipy.sparse.csr_array(
        (_CELL * lengths[usable] * (toll[origins] + toll[ends]) / 2, (origins, ends)), (len(cells),) * 2
    )
    yield
    costs, before = scipy.sparse.csgraph.dijkstra(
        graph, directed=False, indices=first, return_predecessors=True
    )
    yield
    misses = np.maximum(miss(cells), 0)
    chain = [int((misses + _TRAVEL_WORTH * costs).argmin())]
    while chain[-1] != first or len(chain) < 2:
        chain.append(int(before[chain[-1]]) if chain[-1] != first else first)
    return Route(smoothed(cells[chain[::-1]], _SMOOTHING), float(misses[chain[0]]))


@cache
def grid_links(side: int) -> tuple[np.ndarray, np.ndarray, Array]:
    """Each pair of neighbouring cells once, with the distance between them in cells."""
    index = np.arange(side * side, dtype=np.int32).reshape(side, side)
    pairs = (
        (index[:-1], index[1:], 1.0),
        (index[:, :-1], index[:, 1:], 1.0),
        (index[:-1, :-1], index[1:, 1:], math.sqrt(2)),
        (index[:-1, 1:], index[1:, :-1], math.sqrt(2)),
    )
    return (
        np.concatenate([origins.ravel() for origins, _, _ in pairs]),
        np.concatenate([ends.ravel() for _, ends, _ in pairs]),
        np.concatenate([np.full(origins.size, length) for origins, _, length in pairs]),
    )
