"""What a scan shows of a leaf whose handle the tool holds."""

import math
from dataclasses import dataclass

from skills.estimation.mechanism import Mechanism
from skills.estimation.surface import Surface, run_length, surface_beside
from skills.priors import DoorPriors
from skills.robot.geometry import UP, Array, cross

_MOST_MISJUDGED = math.radians(26)
_SHORT_OF_THE_HINGE = 0.8  # of the radius


@dataclass(frozen=True)
class LeafSighting:
    face: Surface
    overhang: float
    """How far it goes on beyond the handle (m)."""


def sight_leaf(
    handle: Array, normal: Array, hinge: Mechanism, points: Array, priors: DoorPriors
) -> LeafSighting | None:
    """The leaf between a handle and its hinge, if it faces roughly along the normal that is believed."""
    assert hinge.radius is not None
    side = math.copysign(1.0, (hinge.origin - handle).dot(cross(normal, UP)))
    depths, farthest = (0.0, priors.max_reveal), _SHORT_OF_THE_HINGE * hinge.radius
    face = surface_beside(handle, normal, points, side, _MOST_MISJUDGED, depths, farthest)
    if face is None:
        return None
    toward_edge = -side * cross(face.normal, UP)
    return LeafSighting(face, run_length(handle - face.depth * face.normal, toward_edge, points))
