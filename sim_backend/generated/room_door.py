"""A room door in its wall. The leaf's near face lies at x = 0, and the handle's spindle at y = 0."""

import math
from pathlib import Path

import numpy as np

from sim_backend.generated.shapes import (
    METAL,
    PAINT,
    TRIM,
    WOOD,
    Assembly,
    Inertia,
    Joint,
    Shape,
    Span,
    Triple,
    box,
    cylinder,
)
from sim_backend.models.prepared import PreparedModel
from sim_backend.spec import GeneratedMechanism, ModelHandle
from skills.errors import InputError, Problem
from skills.robot.geometry import Pose

BOLT_JOINT = "bolt"

_DEFAULT_WIDTH, _DEFAULT_MASS = 0.9, 30.0
_SWING, _LEVER_TURN, _KNOB_TURN = math.radians(110), math.radians(40), math.radians(50)
_HEIGHT, _THICKNESS, _FLOOR_GAP, _EDGE_GAP = 2.0, 0.04, 0.01, 0.004
_WALL_THICKNESS, _WALL_LENGTH, _WALL_HEIGHT = 0.12, 2.5, 2.3
_TRIM_WIDTH, _TRIM_DEPTH, _STOP_WIDTH, _STOP_DEPTH = 0.06, 0.01, 0.014, 0.03
_BACKSET, _STANDOFF = 0.07, 0.055  # from the spindle to the free edge, and from the face to the grip
_LEVER_LENGTH, _LEVER_RADIUS, _KNOB_RADIUS, _KNOB_THICKNESS = 0.12, 0.009, 0.026, 0.028
_PULL_LENGTH = 0.3
_BOLT_THROW, _BOLT_X, _BOLT_PLAY = 0.012, (0.012, 0.028), 0.001


def build_room_door(spec: GeneratedMechanism, folder: Path) -> PreparedModel:
    kind, height = spec.handle.kind or "lever", spec.handle.height
    _refuse_the_impossible(spec, kind)
    side, pull = -1.0 if spec.hinge == "right" else 1.0, spec.opens == "pull"
    width = spec.width or _DEFAULT_WIDTH
    y = (-side * _BACKSET, side * (width - _BACKSET))
    # The hinge is at the face towards which the door opens.
    origin: Triple = (0 if pull else _THICKNESS, y[1], height)
    hinge = Joint("hinge", "revolute", origin, (0, 0, -side if pull else side), (0, _SWING))
    centre: Triple = (_THICKNESS / 2, sum(y) / 2, _HEIGHT / 2)
    inertia = Inertia.of_box(spec.mass or _DEFAULT_MASS, centre, (_THICKNESS, width, _HEIGHT))
    leaf = [box((0, _THICKNESS), y, (_FLOOR_GAP, _HEIGHT), WOOD)]

    vertical = spec.handle.orientation == "vertical" or (kind == "bar" and not spec.handle.orientation)
    along = np.array((0, 0, -1.0) if vertical else (0, side, 0))
    shapes, grip = _handles(kind, np.array((0, 0, height)), along)
    door = Assembly(())
    door.attach("leaf", Assembly.ROOT, hinge, leaf + shapes * (kind == "bar"), inertia)
    if kind != "bar":
        turn = (0, _LEVER_TURN) if kind == "lever" else (-_KNOB_TURN, _KNOB_TURN)
        # A lever that hangs down turns towards the hinge, as the frame is in its way on the other side.
        spindle = Joint("spindle", "revolute", (0, 0, height), (side if vertical else -side, 0, 0), turn)
        door.attach("handle", "leaf", spindle, shapes, Inertia(0.4, spindle.origin, (0.002, 0.002, 0.002)))
    if spec.latch != "none":
        _attach_bolt(door, y[0], side, height)

    direction = None if kind == "knob" else tuple(abs(along))
    return PreparedModel(
        urdf=door.write(folder / "door.urdf"),
        scenery=(Assembly(_wall(y, side, pull) + _strike(y[0], side, height)).write(folder / "wall.urdf"),),
        pose=Pose(np.zeros(3), np.eye(3)),
        joint=hinge.name,
        revolute=True,
        closed=0.0,
        open=_SWING,
        friction=0.0,
        lever_joint=None if kind == "bar" else "spindle",
        handle=ModelHandle(kind=kind, position=grip, normal=(-1, 0, 0), direction=direction),
    )


def _refuse_the_impossible(spec: GeneratedMechanism, kind: str) -> None:
    if kind == "recessed":
        raise InputError(Problem("a room door has no recessed handle", "Use lever, knob or bar."))
    if kind == "bar" and spec.latch == "latched":
        raise InputError(Problem("a bar cannot draw a latch", "Use a lever or a knob, or 'latch: none'."))
    if not _PULL_LENGTH <= spec.handle.height <= _HEIGHT - _PULL_LENGTH:
        bounds = f"{_PULL_LENGTH:g} and {_HEIGHT - _PULL_LENGTH:g} m"
        raise InputError(Problem("the handle is off the door", f"Put handle.height between {bounds}."))


def _handles(kind: str, spindle: np.ndarray, along: np.ndarray) -> tuple[list[Shape], Triple]:
    """One on each face, and the centre of the near one's grip."""
    length = {"lever": _LEVER_LENGTH, "bar": _PULL_LENGTH if along[2] else _LEVER_LENGTH}.get(kind, 0.0)
    middle = spindle + along * (0 if kind == "bar" and along[2] else length / 2)
    ends = [middle - along * length / 2, middle + along * length / 2]
    shapes = [
        cylinder((_THICKNESS / 2, post[1], post[2]), "x", _LEVER_RADIUS, _THICKNESS + 2 * _STANDOFF)
        for post in (ends if kind == "bar" else ends[:1])
    ]
    for x in (-_STANDOFF, _THICKNESS + _STANDOFF):
        centre: Triple = (x, middle[1], middle[2])
        if kind == "knob":
            shapes.append(cylinder(centre, "x", _KNOB_RADIUS, _KNOB_THICKNESS))
        else:
            shapes.append(cylinder(centre, "z" if along[2] else "y", _LEVER_RADIUS, length + _LEVER_RADIUS))
    return shapes, (-_STANDOFF, middle[1], middle[2])


def _attach_bolt(door: Assembly, edge: float, side: float, height: float) -> None:
    joint = Joint(BOLT_JOINT, "prismatic", (_THICKNESS / 2, edge, height), (0, side, 0), (0, _BOLT_THROW))
    shape = box(_BOLT_X, (edge - side * _BOLT_THROW, edge + side * 0.02), _about(height, 0.01), METAL)
    door.attach("bolt", "leaf", joint, [shape], Inertia(0.1, joint.origin, (1e-4, 1e-4, 1e-4)))


def _strike(edge: float, side: float, height: float) -> list[Shape]:
    """The two cheeks of the pocket in the jamb."""
    y, z = (edge - side * _EDGE_GAP, edge - side * 0.03), _about(height, 0.03)
    return [
        box((-0.001, _BOLT_X[0] - _BOLT_PLAY), y, z, METAL),
        box((_BOLT_X[1] + _BOLT_PLAY, _THICKNESS + 0.001), y, z, METAL),
    ]


def _wall(leaf: Span, side: float, pull: bool) -> list[Shape]:
    """To both sides and above, with a frame round the opening and the stop that the leaf shuts against."""
    x = (0, _WALL_THICKNESS) if pull else (_THICKNESS - _WALL_THICKNESS, _THICKNESS)
    stop = (_THICKNESS + 0.002, _THICKNESS + _STOP_DEPTH) if pull else (-_STOP_DEPTH, -0.002)
    faces = ((x[0] - _TRIM_DEPTH, x[0]), (x[1], x[1] + _TRIM_DEPTH))
    top, shapes = _HEIGHT + _EDGE_GAP, []
    for edge, outward in ((leaf[0], -side), (leaf[1], side)):
        jamb = edge + outward * _EDGE_GAP
        # The wall begins behind the bolt's reach, so that only the strike holds the bolt.
        shapes += [
            box(x, (edge + outward * 0.015, jamb + outward * _WALL_LENGTH), (0, _WALL_HEIGHT), PAINT),
            box(stop, (jamb - outward * _STOP_WIDTH, jamb + outward * _TRIM_WIDTH), (0, top), TRIM),
        ]
        for face in faces:
            trim = (edge + outward * 0.015, jamb + outward * _TRIM_WIDTH)
            shapes.append(box(face, trim, (0, top + _TRIM_WIDTH), TRIM))
    opening = (leaf[0] - side * 0.015, leaf[1] + side * 0.015)
    shapes += [box(face, opening, (top, top + _TRIM_WIDTH), TRIM) for face in faces]
    return [*shapes, box(x, opening, (top, _WALL_HEIGHT), PAINT)]


def _about(middle: float, half: float) -> Span:
    return middle - half, middle + half
