"""Where a mechanism that stands open takes up room, seen from above. The scanner may pass under it."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from skills.belief.belief import Belief
from skills.robot.geometry import UP, Array, across, cross, norm, unit

_SPACING = 0.04  # m between points
_LEAF_HALF_HEIGHT, _DRAWER_HALF_HEIGHT = 0.6, 0.08  # m above and below the handle
_STANDS_OUT = 0.08  # m; a front that has come less far is as good as flush


def outline_of(belief: Belief) -> Array:
    """Points (n, 2) along the leaf, or round a drawer or a flap, at the largest size that is assumed."""
    return _along(_corners(belief))


def solid_of(belief: Belief) -> Array:
    """Points (n, 3): the outline at each height that a leaf or a drawer may take up. They are read-only."""
    half = _LEAF_HALF_HEIGHT if belief.doorway else _DRAWER_HALF_HEIGHT
    return _solid(tuple(map(tuple, _corners(belief))), float(belief.handle.position[2]), half)


def _corners(belief: Belief) -> list[Array]:
    articulation, priors = belief.articulation, belief.priors
    start, point = articulation.start, articulation.point
    if start is None or point is None or not belief.is_ajar:
        return []
    if (doorway := belief.doorway) is not None:
        face = doorway.point(articulation.angle, doorway.handle[0] + doorway.overhang / 2)
        return [doorway.hinge, face, point[:2]]
    out = unit(across(belief.perceived.normal, UP))
    if (point - start).dot(out) < _STANDS_OUT:
        return []
    if articulation.mechanism is not None and articulation.mechanism.radius is not None:
        point = point + priors.max_overhang / 2 * out  # A flap reaches beyond its handle.
    half = priors.max_front_width / 2 * cross(out, UP)
    return [corner[:2] for corner in (start - half, point - half, point + half, start + half)]


@lru_cache(maxsize=16)
def _solid(corners: tuple[tuple[float, ...], ...], middle: float, half: float) -> Array:
    """What was left open stands still, and the controller asks for it many times a second."""
    outline = _along([np.array(corner) for corner in corners])
    heights = middle + np.linspace(-half, half, 1 + round(half / _SPACING))
    solid = np.column_stack((np.tile(outline, (len(heights), 1)), heights.repeat(len(outline))))
    solid.flags.writeable = False
    return solid


def _along(corners: list[Array]) -> Array:
    edges = pairwise(corners)
    lines = (np.linspace(first, last, 2 + int(norm(last - first) / _SPACING)) for first, last in edges)
    return np.vstack((np.empty((0, 2)), *lines))
