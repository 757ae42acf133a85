"""Shapes that only pictures have, for what the physics does without a body: a block, and a box's worktop."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pinocchio as pin

from skills.robot.geometry import UP, Array, across, norm, unit

if TYPE_CHECKING:
    from sim_backend.mechanism import SimMechanism

_POST_RADIUS, _POST_OVERLAP, _POST_INSET = 0.025, 0.1, 0.06  # m
_TOP_THICKNESS, _TOP_RIM, _LEG_RADIUS = 0.015, 0.02, 0.008  # m
_CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))


@dataclass(frozen=True)
class Prop:
    """A box along the world's axes (m)."""

    centre: tuple[float, ...]
    half: tuple[float, ...]

    @classmethod
    def post(cls, place: Array, radius: float, height: float) -> "Prop":
        return cls((place[0], place[1], height / 2), (radius, radius, height / 2))

    @property
    def hull(self) -> Array:
        return _CORNERS * self.half + self.centre


def block_posts(mechanism: "SimMechanism", leaf: Array, rest: float) -> Iterator[Prop]:
    """A post on the floor for each stop that a fault has moved. `leaf` has its points at opening `rest`."""
    most, least = mechanism.stops
    for opening, side, is_moved in ((most, 1, most < mechanism.full_travel), (least, -1, 0 < least != most)):
        if not is_moved:
            continue
        if mechanism.revolute:
            arms = (leaf - mechanism.hinge) @ pin.exp3((opening - rest) * mechanism.axis).T
            points, reach = arms + mechanism.hinge, np.linalg.norm(np.cross(mechanism.axis, arms), axis=1)
            radial = pin.exp3(opening * mechanism.axis) @ (mechanism.handle.position - mechanism.hinge)
            way = unit(np.cross(mechanism.axis, radial))
        else:
            points, way = leaf + (opening - rest) * mechanism.axis, mechanism.axis
            reach = side * points @ way
        # The lowest corner of the free edge, so that the post stands clear of the handle and the hand.
        corner = points[np.argmax(reach - points[:, 2] / 2)]
        inwards = across(across(points.mean(axis=0) - corner, way), UP)
        place = (
            corner + 1.5 * _POST_RADIUS * side * way + inwards * _POST_INSET / max(norm(inwards), _POST_INSET)
        )
        is_underneath = side * way[2] < -0.5
        yield Prop.post(place, _POST_RADIUS, corner[2] + _POST_OVERLAP * (not is_underneath))


def worktop(track: Sequence[Array]) -> list[Prop]:
    """A table under all the places of a box's hull, unless that stands on the floor."""
    points = np.concatenate(track)
    low, high = points.min(axis=0) - _TOP_RIM, points.max(axis=0) + _TOP_RIM
    height = track[0][:, 2].min() - _TOP_THICKNESS
    if height < _TOP_THICKNESS:
        return []
    top = Prop(
        (*(low + high)[:2] / 2, height + _TOP_THICKNESS / 2), (*(high - low)[:2] / 2, _TOP_THICKNESS / 2)
    )
    feet = product(*zip(low[:2] + _TOP_RIM, high[:2] - _TOP_RIM, strict=True))
    return [top, *(Prop.post(np.array(foot), _LEG_RADIUS, height) for foot in feet)]
