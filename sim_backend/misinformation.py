"""Errors in what the robot is told of a handle's orientation and kind."""

import pinocchio as pin

from sim_backend.spec import HandleKind
from skills.robot.geometry import UP, cross, unit
from skills.robot.handle import Handle


def misinformed(
    handle: Handle, normal_error: float, direction_error: float, kind: HandleKind | None
) -> Handle:
    """Turned about the vertical, then about its normal (rad). A knob taken for a bar is told as level."""
    kind, normal, direction = kind or handle.kind, handle.normal, handle.direction
    if kind != handle.kind and (kind == "knob" or direction is None):
        direction = None if kind == "knob" else unit(cross(normal, UP))
    if normal_error:
        turn = pin.exp3(normal_error * UP)
        normal, direction = turn @ normal, None if direction is None else turn @ direction
    if direction_error and direction is not None:
        direction = pin.exp3(direction_error * normal) @ direction
    return Handle(kind, handle.position, normal, direction)
