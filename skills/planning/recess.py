"""A shut door that lies deep in its wall is most likely pushed, and the scan shows where its hinge is."""

from functools import lru_cache

import numpy as np

from skills.estimation.mechanism import Mechanism
from skills.planning.wall import wall_round
from skills.priors import DoorPriors
from skills.robot.geometry import UP, Array, cross, norm
from skills.robot.handle import Handle
from skills.robot.state import Scan

_SHALLOWEST = 0.04  # m from the wall's face to the leaf; less could be trim
_PLAINLY_FARTHER = 0.25  # m by which the hinge's jamb is farther from the handle than the other
_FEWEST_POINTS = 5  # to each side


@lru_cache(maxsize=1)
def hinge_in_recess(handle: Handle, scan: Scan, priors: DoorPriors) -> Mechanism | None:
    """At the far jamb. It is a guess for planning: only the handle's path tells how the door moves."""
    if (wall := wall_round(handle, scan.points, priors)) is None:
        return None
    left, foot = cross(wall.normal, UP), handle.position - wall.offset(handle.position) * wall.normal
    aside, depths = (scan.points - foot[:2]).dot(np.column_stack((left[:2], -wall.normal[:2]))).T
    sides = []
    for sense in (1.0, -1.0):
        on_side = np.flatnonzero((sense * aside > 0) & (np.abs(depths) < 2 * priors.max_reveal))
        on_side = on_side[np.argsort(sense * aside[on_side], kind="stable")]
        if np.count_nonzero(sense * aside[on_side] < priors.min_room_door_radius) < _FEWEST_POINTS:
            return None
        sides.append((sense * aside[on_side], depths[on_side]))
    depth = max(float(np.median(deep[out < priors.min_room_door_radius])) for out, deep in sides)
    to_left, to_right = (_jamb(out, deep < depth / 2) for out, deep in sides)
    far, standoff = max(to_left, to_right), depth + wall.offset(handle.position)
    is_a_door = (
        _SHALLOWEST < depth < priors.max_reveal
        and 0 < standoff < priors.max_reveal
        and priors.min_room_door_radius < far < priors.max_radius
        and abs(to_left - to_right) > _PLAINLY_FARTHER
    )
    if not is_a_door:
        return None
    sense = 1.0 if to_left > to_right else -1.0
    hinge = foot + sense * far * left - (depth + priors.leaf_thickness) * wall.normal
    return Mechanism("revolute", sense * UP, hinge, norm(hinge - handle.position), None, certain=False)


def _jamb(distances: Array, is_wall: np.ndarray) -> float:
    """The first of two points in a row that are wall, as one alone may be noise."""
    return float(distances[:-1][is_wall[:-1] & is_wall[1:]].min(initial=np.inf))
