"""A room door in its wall. The leaf's near face lies at x = 0, and the handle's spindle at y = 0."""

import math
from pathlib import Path

import numpy as np

from sim_backend.generated.door_handles import door_handle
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
)
from sim_backend.models.prepared import PreparedModel
from sim_backend.spec import GeneratedMechanism
from skills.robot.geometry import Pose

BOLT_JOINT = "bolt"

_DEFAULT_WIDTH, _DEFAULT_MASS, _DEFAULT_SWING_DEG = 0.9, 30.0, 110.0
_HEIGHT, _FLOOR_GAP, _EDGE_GAP = 2.0, 0.01, 0.004
_WALL_THICKNESS, _WALL_LENGTH, _WALL_HEIGHT = 0.12, 2.5, 2.3
_TRIM_WIDTH, _TRIM_DEPTH, _STOP_WIDTH, _STOP_DEPTH = 0.06, 0.01, 0.014, 0.03
_BOLT_THROW, _BOLT_THICKNESS, _BOLT_PLAY, _CHEEK = 0.012, 0.016, 0.001, 0.012


def build_room_door(spec: GeneratedMechanism, folder: Path) -> PreparedModel:
    side, pull = -1.0 if spec.hinge == "right" else 1.0, spec.opens == "pull"
    width, thickness, height = spec.width or _DEFAULT_WIDTH, spec.thickness, spec.handle.height
    handle = door_handle(spec, side, (width, _HEIGHT))
    y = (-side * spec.handle.backset, side * (width - spec.handle.backset))
    # The hinge is at the face towards which the door opens.
    origin: Triple = (0 if pull else thickness, y[1], height)
    swing = math.radians(spec.swing_deg or _DEFAULT_SWING_DEG)
    hinge = Joint("hinge", "revolute", origin, (0, 0, -side if pull else side), (0, swing))
    centre: Triple = (thickness / 2, sum(y) / 2, _HEIGHT / 2)
    inertia = Inertia.of_box(spec.mass or _DEFAULT_MASS, centre, (thickness, width, _HEIGHT))
    leaf = [box((0, thickness), y, (_FLOOR_GAP, _HEIGHT), WOOD)]

    door, joint = Assembly(()), handle.joint
    door.attach("leaf", Assembly.ROOT, hinge, leaf if joint else leaf + handle.shapes, inertia)
    if joint:
        door.attach("handle", "leaf", joint, handle.shapes, Inertia(0.4, joint.origin, (0.002, 0.002, 0.002)))
    lock: Triple = (thickness / 2, y[0], height)
    if spec.latch != "none":
        _attach_bolt(door, lock, side)

    wall = Assembly(_wall(y, side, pull, thickness) + _strike(lock, side))
    return PreparedModel(
        urdf=door.write(folder / "door.urdf"),
        scenery=(wall.write(folder / "wall.urdf"),),
        pose=Pose(np.zeros(3), np.eye(3)),
        joint=hinge.name,
        revolute=True,
        closed=0.0,
        open=swing,
        friction=0.0,
        lever_joint=joint.name if joint else None,
        handle=handle.grip,
    )


def _attach_bolt(door: Assembly, lock: Triple, side: float) -> None:
    middle, edge, height = lock
    joint = Joint(BOLT_JOINT, "prismatic", lock, (0, side, 0), (0, _BOLT_THROW))
    x, y = _about(middle, _BOLT_THICKNESS / 2), (edge - side * _BOLT_THROW, edge + side * 0.02)
    shape = box(x, y, _about(height, 0.01), METAL)
    door.attach("bolt", "leaf", joint, [shape], Inertia(0.1, joint.origin, (1e-4, 1e-4, 1e-4)))


def _strike(lock: Triple, side: float) -> list[Shape]:
    """The two cheeks of the pocket in the jamb."""
    middle, edge, height = lock
    y, z = (edge - side * _EDGE_GAP, edge - side * 0.03), _about(height, 0.03)
    near, far = _about(middle, _BOLT_THICKNESS / 2 + _BOLT_PLAY)
    return [box((near - _CHEEK, near), y, z, METAL), box((far, far + _CHEEK), y, z, METAL)]


def _wall(leaf: Span, side: float, pull: bool, thickness: float) -> list[Shape]:
    """To both sides and above, with a frame round the opening and the stop that the leaf shuts against."""
    x = (0, _WALL_THICKNESS) if pull else (thickness - _WALL_THICKNESS, thickness)
    stop = (thickness + 0.002, thickness + _STOP_DEPTH) if pull else (-_STOP_DEPTH, -0.002)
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
