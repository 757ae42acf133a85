"""A cabinet door, drawer, flap or sliding door in its carcass, with the handle at y = 0."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sim_backend.generated import fronts
from sim_backend.generated.shapes import PAINT, WOOD, Assembly, Inertia, Joint, Shape, Span, Triple, box
from sim_backend.models.prepared import PreparedModel
from sim_backend.spec import GeneratedMechanism
from skills.errors import InputError, Problem
from skills.robot.geometry import Pose

_DEFAULT_WIDTH, _DEFAULT_MASS = 0.45, 5.0
_DOOR_SWING, _FLAP_SWING = 110.0, 95.0  # degrees
_DOOR_HEIGHT, _DRAWER_HEIGHT, _FLAP_BREADTH, _CARCASS_DEPTH = 0.6, 0.2, 0.6, 0.45
_BOARD, _FLOOR_GAP = 0.018, 0.02
# From the free edge to the handle's centre; more where the bar points at that edge.
_INSET, _INSET_OF_CROSSWISE_BAR = 0.05, 0.08


@dataclass(frozen=True)
class _Layout:
    y: Span
    z: Span
    joint: Joint
    vertical_handle: bool
    lip_side: float = 1.0
    inside: tuple[Shape, ...] = ()


def build_furniture(spec: GeneratedMechanism, folder: Path) -> PreparedModel:
    if spec.latch == "latched":
        raise InputError(Problem(f"a {spec.kind} has no latch", "Use breakaway_force, or 'kind: room_door'."))
    if spec.handle.kind == "push_bar":
        raise InputError(Problem(f"a {spec.kind} has no push bar", "Use bar, or 'kind: room_door'."))
    layout = {"drawer": _drawer, "flap": _flap}.get(spec.kind, _door)(spec, spec.width or _DEFAULT_WIDTH)
    joint = layout.joint
    if spec.opens == "push" and spec.kind != "sliding_door":
        joint = replace(joint, axis=(-joint.axis[0], -joint.axis[1], -joint.axis[2]))
    front = fronts.front(layout.y, layout.z, spec.handle, layout.vertical_handle, layout.lip_side)

    assembly = Assembly(_carcass(layout, depth=max(_CARCASS_DEPTH, spec.travel + 2 * _BOARD)))
    assembly.attach("leaf", Assembly.ROOT, joint, (*front.shapes, *layout.inside), _inertia(spec, layout))
    return PreparedModel(
        urdf=assembly.write(folder / "furniture.urdf"),
        pose=Pose(np.zeros(3), np.eye(3)),
        joint=joint.name,
        revolute=joint.kind == "revolute",
        closed=0.0,
        open=joint.limits[1],
        friction=0.0,
        handle=front.handle,
    )


def _door(spec: GeneratedMechanism, width: float) -> _Layout:
    vertical = spec.handle.orientation != "horizontal"
    side = -1.0 if spec.hinge == "right" else 1.0
    inset = _INSET if vertical or spec.handle.kind == "knob" else _crosswise_inset(spec)
    far_edge, height = side * (width - inset), spec.handle.height
    bottom = max(_FLOOR_GAP, height - _DOOR_HEIGHT / 2)
    if spec.kind == "sliding_door":
        joint = Joint("slide", "prismatic", (0, 0, height), (0, side, 0), (0, spec.travel))
    else:
        joint = Joint("hinge", "revolute", (0, far_edge, height), (0, 0, -side), _swing(spec, _DOOR_SWING))
    y = (min(-side * inset, far_edge), max(-side * inset, far_edge))
    return _Layout(y, (bottom, bottom + _DOOR_HEIGHT), joint, vertical, -side if vertical else 1.0)


def _drawer(spec: GeneratedMechanism, width: float) -> _Layout:
    height, half = spec.handle.height, width / 2
    z = (height - _DRAWER_HEIGHT / 2 + 0.01, height + _DRAWER_HEIGHT / 2 + 0.01)
    x, inner, floor = (0.03, spec.travel + _BOARD), half - _BOARD - 0.005, z[0] + _BOARD + 0.005
    tray = (
        box(x, (-inner, inner), (floor, floor + 0.01), WOOD),
        *(box(x, (side * inner, side * (inner - 0.01)), (floor, z[1] - 0.04), WOOD) for side in (1, -1)),
    )
    joint = Joint("slide", "prismatic", (0, 0, height), (-1, 0, 0), (0, spec.travel))
    return _Layout((-half, half), z, joint, spec.handle.orientation == "vertical", inside=tray)


def _flap(spec: GeneratedMechanism, width: float) -> _Layout:
    vertical = spec.handle.orientation == "vertical"
    side = 1.0 if spec.hinge == "top" else -1.0
    inset, height = _crosswise_inset(spec) if vertical else _INSET, spec.handle.height
    hinge, free_edge = height + side * (width - inset), height - side * inset
    if hinge < _FLOOR_GAP:
        cause = f"a flap {width:g} m wide with its handle at {height:g} m would hinge below the floor"
        raise InputError(Problem(cause, "Raise mechanism.handle.height or lower mechanism.width."))
    joint = Joint("hinge", "revolute", (0, 0, hinge), (0, side, 0), _swing(spec, _FLAP_SWING))
    z = (min(hinge, free_edge), max(hinge, free_edge))
    return _Layout((-_FLAP_BREADTH / 2, _FLAP_BREADTH / 2), z, joint, vertical, -side)


def _swing(spec: GeneratedMechanism, default_deg: float) -> Span:
    return 0, math.radians(spec.swing_deg or default_deg)


def _crosswise_inset(spec: GeneratedMechanism) -> float:
    length = spec.handle.length or fronts.BAR_LENGTH
    if length > (spec.width or _DEFAULT_WIDTH):
        cause = f"a handle {length:g} m long does not fit across the leaf"
        raise InputError(Problem(cause, "Lower mechanism.handle.length or raise mechanism.width."))
    return _INSET_OF_CROSSWISE_BAR + (length - fronts.BAR_LENGTH) / 2


def _inertia(spec: GeneratedMechanism, layout: _Layout) -> Inertia:
    mass = spec.mass or _DEFAULT_MASS
    breadth, height = layout.y[1] - layout.y[0], layout.z[1] - layout.z[0]
    if spec.kind == "flap":
        # Counterbalanced, as oven doors and lift-up fronts are: all of its inertia, none of its weight.
        return Inertia.of_box(mass, layout.joint.origin, (fronts.THICKNESS, breadth, 2 * height))
    centre: Triple = (fronts.THICKNESS / 2, sum(layout.y) / 2, sum(layout.z) / 2)
    return Inertia.of_box(mass, centre, (fronts.THICKNESS, breadth, height))


def _carcass(layout: _Layout, depth: float) -> list[Shape]:
    """Sides, back and top behind the front, on a closed body that reaches the floor."""
    (right, left), (bottom, top) = layout.y, layout.z
    x = (fronts.THICKNESS + 0.002, depth)
    return [
        box(x, (right, right + _BOARD), layout.z, PAINT),
        box(x, (left - _BOARD, left), layout.z, PAINT),
        box(x, layout.y, (top - _BOARD, top), PAINT),
        box((depth - _BOARD, depth), layout.y, layout.z, PAINT),
        box(x, layout.y, (0, bottom + _BOARD), PAINT),
    ]
