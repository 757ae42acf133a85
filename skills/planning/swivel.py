"""How far the fingers may turn on a lever, about the axis along which they close."""

import math

import numpy as np

from skills.errors import InputError
from skills.estimation.mechanism import Mechanism
from skills.files.shapes import triangles_of
from skills.robot import urdf
from skills.robot.geometry import clamp
from skills.robot.model import RobotModel
from skills.robot.solids import collision_shapes

_ANY_HAND, _NEAR_THE_LEAF = math.radians(30), math.radians(45)
_LEVER_RADIUS, _LEVER_REACH = 0.012, 0.09  # m; the second from the tool point
_HELD_DEEP = 0.015  # m by which the lever may lie behind the tool point
_WRIST_PASSES, _SQUARE_AGAIN = 0.5, 0.75  # m of a pushed handle's path

_known: dict[str, float] = {}


def lever_swivel(model: RobotModel) -> float:
    """Until the lever would meet the palm, or the hand come near the leaf (rad)."""
    if model.fingerprint not in _known:
        _known[model.fingerprint] = clamp(_angle_to_the_palm(model), _ANY_HAND, _NEAR_THE_LEAF)
    return _known[model.fingerprint]


def swivel_from_jamb(hinge: Mechanism, distance: float, most: float) -> float:
    """How the tool is best turned on a pushed door's handle: a square wrist would swing into the jamb."""
    fraction = clamp((_SQUARE_AGAIN - distance) / (_SQUARE_AGAIN - _WRIST_PASSES), 0, 1)
    return -math.copysign(fraction * min(most, _ANY_HAND), hinge.axis[2]) if hinge.swings_sideways else 0.0


def _angle_to_the_palm(model: RobotModel) -> float:
    """Zero if the hand's shape is not known."""
    fingers = {link for joint in model.fingers.names for link in urdf.links_beyond(model.urdf, joint)}
    palm = [link for link in urdf.links_beyond(model.urdf, model.description.sensor) if link not in fingers]
    try:
        shapes = collision_shapes(model.urdf, model.description.urdf, palm)
    except InputError:
        return 0.0
    placed = [shape.moved(model.link_in_tool(link)) for link in palm for shape in shapes[link]]
    if not placed:
        return 0.0
    triangles = triangles_of(placed)
    heights = triangles[..., 2]
    beside_it = (heights.min(axis=1) < _LEVER_RADIUS) & (heights.max(axis=1) > -_LEVER_RADIUS)
    ahead, aside = triangles[beside_it].reshape(-1, 3)[:, :2].T
    angles = np.arctan2(-ahead - _LEVER_RADIUS - _HELD_DEEP, np.abs(aside))
    return float(angles[np.hypot(ahead, aside) < _LEVER_REACH].min(initial=math.inf))
