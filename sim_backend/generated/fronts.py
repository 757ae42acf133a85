"""The front of a door or drawer with its handle. The face lies at x = 0 and looks along -x."""

from dataclasses import dataclass

from sim_backend.generated.shapes import METAL, WOOD, Shape, Span, Triple, box, cylinder
from sim_backend.spec import GeneratedHandle, ModelHandle
from skills.errors import InputError, Problem

THICKNESS = 0.018
BAR_LENGTH = 0.15

_BAR_DIAMETER, _BAR_GAP, _OVERHANG, _THICKEST_POST = 0.012, 0.03, 0.011, 0.01
_KNOB_DIAMETER, _KNOB_THICKNESS, _STEM_RADIUS, _STEM_LENGTH = 0.032, 0.014, 0.006, 0.018
_POCKET_OPENING, _POCKET_LENGTH, _POCKET_DEPTH = 0.065, 0.11, 0.024
_LIP_WIDTH, _LIP_THICKNESS = 0.026, 0.004


@dataclass(frozen=True)
class Front:
    shapes: tuple[Shape, ...]
    handle: ModelHandle


def front(y: Span, z: Span, spec: GeneratedHandle, vertical: bool, lip_side: float) -> Front:
    """A panel with its handle at y = 0. A recess has its lip towards `lip_side` (+1 or -1) across it."""
    y, z = (min(y), max(y)), (min(z), max(z))
    kind, height = spec.kind or "bar", spec.height
    if kind == "recessed":
        shapes, depth = _recessed_panel(y, z, vertical, spec, lip_side), _LIP_THICKNESS / 2
    else:
        handle_shapes, depth = _knob(spec) if kind == "knob" else _bar(vertical, spec)
        shapes = [box((0, THICKNESS), y, z, WOOD), *handle_shapes]
    direction = None if kind == "knob" else (0, 0, 1) if vertical else (0, 1, 0)
    handle = ModelHandle(kind=kind, position=(depth, 0, height), normal=(-1, 0, 0), direction=direction)
    return Front(tuple(shapes), handle)


def _bar(vertical: bool, spec: GeneratedHandle) -> tuple[list[Shape], float]:
    radius, length, height = (spec.diameter or _BAR_DIAMETER) / 2, spec.length or BAR_LENGTH, spec.height
    standoff = spec.standoff or _BAR_GAP + radius
    require_gap(standoff, radius)
    shapes = [cylinder((-standoff, 0, height), "z" if vertical else "y", radius, length)]
    for along in (_OVERHANG - length / 2, length / 2 - _OVERHANG):
        centre: Triple = (-standoff / 2, 0, height + along) if vertical else (-standoff / 2, along, height)
        shapes.append(cylinder(centre, "x", min(radius * 0.8, _THICKEST_POST), standoff))
    return shapes, -standoff


def _knob(spec: GeneratedHandle) -> tuple[list[Shape], float]:
    radius, height = (spec.diameter or _KNOB_DIAMETER) / 2, spec.height
    stem_length = spec.standoff - _KNOB_THICKNESS / 2 if spec.standoff else _STEM_LENGTH
    standoff = stem_length + _KNOB_THICKNESS / 2
    stem = cylinder((-stem_length / 2, 0, height), "x", min(_STEM_RADIUS, radius), stem_length)
    return [stem, cylinder((-standoff, 0, height), "x", radius, _KNOB_THICKNESS)], -standoff


def require_gap(standoff: float, half_depth: float) -> None:
    """Refuse a grip that would lie partly inside the face."""
    if standoff <= half_depth:
        cause = f"a grip {2 * half_depth:g} m thick does not fit at a standoff of {standoff:g} m"
        raise InputError(Problem(cause, f"Raise mechanism.handle.standoff above {half_depth:g}."))


def _recessed_panel(y: Span, z: Span, vertical: bool, spec: GeneratedHandle, lip_side: float) -> list[Shape]:
    """A panel in four pieces round a pocket, with the pocket's floor and its lip."""
    length, height = spec.length or _POCKET_LENGTH, spec.height
    along = (-length / 2, length / 2)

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
