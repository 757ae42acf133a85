"""A way for the arm from one posture to another that touches nothing: RRT-Connect (Kuffner and LaValle)."""

import math
from collections.abc import Callable, Generator

import numpy as np

from skills.robot.geometry import Array, capped, norm

_CHECK_EVERY, _STRIDE = 0.06, 0.6  # rad
_CHECKS_PER_TURN = 6

_Tree = list[tuple[Array, int]]
"""Postures, each with the index of the one before it."""


def plan_posture_path(
    start: Array, goal: Array, lower: Array, upper: Array, is_free: Callable[[Array], bool], tries: int = 400
) -> Generator[None, None, list[Array] | None]:
    """The postures to pass through in straight lines, ending with the goal; None if no way was found.

    It yields now and then, to be spread over control cycles. The same question gets the same answer.
    """
    if (yield from _is_clear(start, goal, is_free)):
        return [goal]
    random = np.random.default_rng(0)
    low = np.maximum(lower, np.minimum(start, goal) - math.pi)
    high = np.minimum(upper, np.maximum(start, goal) + math.pi)
    trees: list[_Tree] = [[(start, -1)], [(goal, -1)]]
    for attempt in range(tries):
        growing, other = trees[attempt % 2], trees[1 - attempt % 2]
        if not (yield from _extend(growing, random.uniform(low, high), is_free)):
            continue
        while (yield from _extend(other, growing[-1][0], is_free)):
            if norm(other[-1][0] - growing[-1][0]) < 1e-9:
                return (yield from _shortened(_chain(trees[0])[::-1] + _chain(trees[1])[1:], is_free))
    return None


def _extend(tree: _Tree, towards: Array, is_free: Callable[[Array], bool]) -> Generator[None, None, bool]:
    nearest = int(np.linalg.norm([posture for posture, _ in tree] - towards, axis=1).argmin())
    start = tree[nearest][0]
    end = start + capped(towards - start, _STRIDE)
    if is_clear := (yield from _is_clear(start, end, is_free)):
        tree.append((end, nearest))
    return is_clear


def _is_clear(start: Array, end: Array, is_free: Callable[[Array], bool]) -> Generator[None, None, bool]:
    count = int(norm(end - start) / _CHECK_EVERY + 0.5)
    for index, posture in enumerate(np.linspace(end, start, count, endpoint=False)):
        if index % _CHECKS_PER_TURN == 0:
            yield
        if not is_free(posture):
            return False
    return True


def _chain(tree: _Tree) -> list[Array]:
    """From its newest posture back to its root."""
    chain, index = [], len(tree) - 1
    while index >= 0:
        posture, index = tree[index]
        chain.append(posture)
    return chain


def _shortened(path: list[Array], is_free: Callable[[Array], bool]) -> Generator[None, None, list[Array]]:
    """Without its start, and without the postures that can be skipped."""
    kept, here = [], 0
    while here < len(path) - 1:
        ahead = len(path) - 1
        while ahead > here + 1 and not (yield from _is_clear(path[here], path[ahead], is_free)):
            ahead -= 1
        kept.append(path[here := ahead])
    return kept
