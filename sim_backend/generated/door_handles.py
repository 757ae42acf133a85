"""A room door's lever, knob, pull bar or push bar, in the frame of `room_door`."""

import math
from dataclasses import dataclass

import numpy as np

from sim_backend.generated.fronts import require_gap
from sim_backend.generated.shapes import Joint, Shape, Span, Triple, cylinder
from sim_backend.spec import GeneratedHandle, GeneratedMechanism, ModelHandle
from skills.errors import InputError, Problem

_TURN_DEG = {"lever": 40.0, "knob": 50.0}
_TURNS = {"lever": ("down", "up", "both"), "knob": ("both", "left", "right")}
"""The first is the default."""
_DIAMETER = {"lever": 0.018, "bar": 0.018, "knob": 0.052, "push_bar": 0.03}
_LENGTH = {"lever": 0.12, "bar": 0.12, "push_bar": 0.5}
_UPRIGHT_BAR_LENGTH = 0.3
_STANDOFF, _PUSH_BAR_STANDOFF, _PUSH_BAR_TRAVEL = 0.055, 0.075, 0.02
_KNOB_THICKNESS, _KNOB_STEM_RADIUS = 0.028, 0.009
_CLEAR_OF_THE_FRAME = 0.03
_MARGIN = 0.3  # from the handle to the top and the bottom of the leaf


@dataclass(frozen=True)
class DoorHandle:
    shapes: list[Shape]
    joint: Joint | None
    """None if it is fixed to the leaf."""
    grip: ModelHandle


def door_handle(spec: GeneratedMechanism, side: float, leaf_size: tuple[float, float]) -> DoorHandle:
    """One on each face, but a push bar on the near one alone. `side` is the sign of the hinge's y."""
    handle, kind = spec.handle, spec.handle.kind or "lever"
    _refuse_the_impossible(spec, kind, leaf_size[1])
    vertical = handle.orientation == "vertical" or (kind == "bar" and not handle.orientation)
    is_centred = vertical and kind in ("bar", "push_bar")
    length = _UPRIGHT_BAR_LENGTH if is_centred else _LENGTH.get(kind, 0.0)
    length = length and (handle.length or length)
    if not vertical and length > leaf_size[0] - handle.backset:
        cause = f"a handle {length:g} m long does not fit across the leaf"
        raise InputError(Problem(cause, "Lower mechanism.handle.length or raise mechanism.width."))
    radius = (handle.diameter or _DIAMETER[kind]) / 2
    if kind == "push_bar" and not vertical:  # It is cut to clear the frame, as a fitter would.
        length = min(length, leaf_size[0] - handle.backset - radius - _CLEAR_OF_THE_FRAME)
    standoff = handle.standoff or (_PUSH_BAR_STANDOFF if kind == "push_bar" else _STANDOFF)
    require_gap(standoff, _KNOB_THICKNESS / 2 if kind == "knob" else radius)

    along = np.array((0, 0, -1.0) if vertical else (0, side, 0))
    middle = np.array((0, 0, handle.height)) + along * (0 if is_centred else length / 2)
    ends = [middle - along * length / 2, middle + along * length / 2]
    grips = (-standoff,) if kind == "push_bar" else (-standoff, spec.thickness + standoff)
    span = standoff if kind == "push_bar" else spec.thickness + 2 * standoff
    shapes = [
        cylinder((span / 2 - standoff, y, z), "x", _KNOB_STEM_RADIUS if kind == "knob" else radius, span)
        for _, y, z in (ends[:1] if kind in _TURNS else ends)
    ]
    for x in grips:
        centre: Triple = (x, middle[1], middle[2])
        if kind == "knob":
            shapes.append(cylinder(centre, "x", radius, _KNOB_THICKNESS))
        else:
            shapes.append(cylinder(centre, "z" if vertical else "y", radius, length + radius))
    direction = None if kind == "knob" else tuple(abs(along))
    position: Triple = (-standoff, middle[1], middle[2])
    grip = ModelHandle(kind=kind, position=position, normal=(-1, 0, 0), direction=direction)
    return DoorHandle(shapes, _joint(handle, kind, side, vertical, standoff - radius), grip)


def _joint(handle: GeneratedHandle, kind: str, side: float, vertical: bool, gap: float) -> Joint | None:
    origin: Triple = (0, 0, handle.height)
    if kind == "push_bar":
        return Joint("press", "prismatic", origin, (1, 0, 0), (0, min(_PUSH_BAR_TRAVEL, gap)))
    if kind == "bar" or handle.turn_deg == 0:
        return None
    # A lever that hangs down turns towards the hinge, as the frame is in its way on the other side.
    axis = side if vertical else -side
    turn, turns = math.radians(handle.turn_deg or _TURN_DEG[kind]), handle.turns or _TURNS[kind][0]
    forward: Span = (0, turn)
    # The robot looks along x, so it sees a positive turn about x as one to the right.
    is_forward = turns in ("down", "right" if axis > 0 else "left")
    limits = (-turn, turn) if turns == "both" else forward if is_forward else (-turn, 0)
    return Joint("spindle", "revolute", origin, (axis, 0, 0), limits)


def _refuse_the_impossible(spec: GeneratedMechanism, kind: str, leaf_height: float) -> None:
    handle = spec.handle
    if kind == "recessed":
        raise InputError(Problem("a room door has no recessed handle", "Use lever, knob, bar or push_bar."))
    if kind == "bar" and spec.latch == "latched":
        raise InputError(Problem("a bar cannot draw a latch", "Use a lever or a knob, or 'latch: none'."))
    if kind == "push_bar" and spec.opens == "pull":
        raise InputError(Problem("a door with a push bar cannot be pulled", "Use 'opens: push'."))
    if kind in _TURNS and handle.turns and handle.turns not in _TURNS[kind]:
        remedy = f"Set mechanism.handle.turns to one of {', '.join(_TURNS[kind])}."
        raise InputError(Problem(f"a {kind} cannot turn '{handle.turns}'", remedy))
    if kind in _TURNS and handle.turn_deg == 0 and spec.latch == "latched":
        cause = f"a {kind} that does not turn cannot draw a latch"
        raise InputError(Problem(cause, "Raise mechanism.handle.turn_deg, or use 'latch: locked'."))
    if not _MARGIN <= handle.height <= leaf_height - _MARGIN:
        bounds = f"{_MARGIN:g} and {leaf_height - _MARGIN:g} m"
        raise InputError(Problem("the handle is off the door", f"Put handle.height between {bounds}."))
