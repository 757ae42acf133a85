"""The front of a door or drawer with its handle. The face lies at x = 0 and looks along -x."""

from dataclasses import dataclass

from sim_backend.generated.shapes import METAL, WOOD, Shape, Span, Triple, box, cylinder
from sim_backend.spec import HandleKind, ModelHandle

THICKNESS = 0.018

_BAR_RADIUS, _BAR_LENGTH, _BAR_GAP, _POST_SPACING = 0.006, 0.15, 0.03, 0.128
_KNOB_RADIUS, _KNOB_THICKNESS, _STEM_RADIUS, _STEM_LENGTH = 0.016, 0.014, 0.006, 0.018
_POCKET_OPENING, _POCKET_LENGTH, _POCKET_DEPTH = 0.065, 0.11, 0.024
_LIP_WIDTH, _LIP_THICKNESS = 0.026, 0.004


@dataclass(frozen=True)
class Front:
    shapes: tuple[Shape, ...]
    handle: ModelHandle


def front(y: Span, z: Span, kind: HandleKind, vertical: bool, height: float, lip_side: float) -> Front:
    """A panel with its handle at y = 0. A recess has its lip towards `lip_side` (+1 or -1) across it."""
    y, z = (min(y), max(y)), (min(z), max(z))
    if kind == "recessed":
        shapes, depth = _recessed_panel(y, z, vertical, height, lip_side), _LIP_THICKNESS / 2
    else:
        handle_shapes, depth = _knob(height) if kind == "knob" else _bar(vertical, height)
        shapes = [box((0, THICKNESS), y, z, WOOD), *handle_shapes]
    direction = None if kind == "knob" else (0, 0, 1) if vertical else (0, 1, 0)
    handle = ModelHandle(kind=kind, position=(depth, 0, height), normal=(-1, 0, 0), direction=direction)
    return Front(tuple(shapes), handle)


def _bar(vertical: bool, height: float) -> tuple[list[Shape], float]:
    standoff = _BAR_GAP + _BAR_RADIUS
    shapes = [cylinder((-standoff, 0, height), "z" if vertical else "y", _BAR_RADIUS, _BAR_LENGTH)]
    for along in (-_POST_SPACING / 2, _POST_SPACING / 2):
        centre: Triple = (-standoff / 2, 0, height + along) if vertical else (-standoff / 2, along, height)
        shapes.append(cylinder(centre, "x", _BAR_RADIUS * 0.8, standoff))
    return shapes, -standoff


def _knob(height: float) -> tuple[list[Shape], float]:
    standoff = _STEM_LENGTH + _KNOB_THICKNESS / 2
    stem = cylinder((-_STEM_LENGTH / 2, 0, height), "x", _STEM_RADIUS, _STEM_LENGTH)
    return [stem, cylinder((-standoff, 0, height), "x", _KNOB_RADIUS, _KNOB_THICKNESS)], -standoff


def _recessed_panel(y: Span, z: Span, vertical: bool, height: float, lip_side: float) -> list[Shape]:
    """A panel in four pieces round a pocket, with the pocket's floor and its lip."""
    along = (-_POCKET_LENGTH / 2, _POCKET_LENGTH / 2)

    def spans(across: Span) -> tuple[Span, Span]:
        low, high = sorted(lip_side * bound for bound in across)
        sideways, upward = ((low, high), along) if vertical else (along, (low, high))
        return sideways, (height + upward[0], height + upward[1])

    pocket_y, pocket_z = spans((-_POCKET_OPENING, _LIP_WIDTH))
    body = (0, _POCKET_DEPTH + 0.006)
    return [
        box(body, (y[0], pocket_y[0]), z, WOOD),
        box(body, (pocket_y[1], y[1]), z, WOOD),
        box(body, pocket_y, (z[0], pocket_z[0]), WOOD),
        box(body, pocket_y, (pocket_z[1], z[1]), WOOD),
        box((_POCKET_DEPTH, body[1]), pocket_y, pocket_z, METAL),
        box((0, _LIP_THICKNESS), *spans((0, _LIP_WIDTH)), METAL),
    ]
