"""The base's footprint as a convex polygon, anticlockwise in the base's frame."""

import math
from xml.etree.ElementTree import Element

import numpy as np

from skills.errors import InputError
from skills.files.shapes import triangles_of
from skills.robot import urdf
from skills.robot.description import RobotDescription
from skills.robot.geometry import Array
from skills.robot.solids import collision_shapes

_SIDES = 24  # of a derived outline, at most
_ANGLES = np.arange(_SIDES) * math.tau / _SIDES
_NORMALS = np.column_stack((np.cos(_ANGLES), np.sin(_ANGLES)))
# Geometry that fills less of the radius than this is not the whole base: a bare arm's URDF, say.
_LEAST_OF_THE_RADIUS = 0.6
_ROUND_WITHIN = 0.02  # m
_SHORTEST_SIDE = 0.02  # m


def find_outline(robot: Element, description: RobotDescription) -> Array | None:
    """The file's polygon, else one round all that the arm does not move. None means the file's circle."""
    base = description.base
    if base.outline:
        return _convex_hull(np.array(base.outline))
    points = _still_points(robot, description)
    if not len(points) or np.hypot(*points.T).max() < _LEAST_OF_THE_RADIUS * base.footprint:
        return None
    extents = points.dot(_NORMALS.T).max(axis=0)
    return None if extents.min() > base.footprint - _ROUND_WITHIN else _enclosing(extents)


def circle_outline(radius: float) -> Array:
    """A polygon whose sides touch a circle."""
    return _enclosing(np.full(_SIDES, radius))


def gap_to_outline(outline: Array, points: Array) -> Array:
    """From each point, (n, 2), to the polygon; negative inside it (m)."""
    sides = np.roll(outline, -1, axis=0) - outline
    lengths = np.hypot(*sides.T)[:, None]
    tangents = sides / lengths
    normals = tangents[:, ::-1] * (1, -1)
    along = tangents.dot(points.T) - (tangents * outline).sum(axis=1)[:, None]
    out = normals.dot(points.T) - (normals * outline).sum(axis=1)[:, None]
    beyond = np.maximum(np.maximum(along - lengths, -along), 0)
    gaps = np.sqrt((beyond**2 + out**2).min(axis=0))
    return np.where(out.max(axis=0) <= 0, -gaps, gaps)


def distance_to_rim(outline: Array, origin: Array, directions: Array) -> Array:
    """How far rays from a point inside the polygon go before they leave it; zero from a point outside."""
    sides = np.roll(outline, -1, axis=0) - outline
    normals = np.column_stack((sides[:, 1], -sides[:, 0]))
    room = ((outline - origin) * normals).sum(axis=1)
    if room.min() <= 0:
        return np.zeros(len(directions))
    return 1 / (directions.dot(normals.T) / room).max(axis=1)


def narrowest_width(outline: Array) -> float:
    """The narrowest gap through which the polygon can slide (m)."""
    sides = np.roll(outline, -1, axis=0) - outline
    normals = np.column_stack((sides[:, 1], -sides[:, 0])) / np.hypot(*sides.T)[:, None]
    return float(np.ptp(outline.dot(normals.T), axis=0).min())


def _still_points(robot: Element, description: RobotDescription) -> Array:
    moved = set(urdf.links_beyond(robot, description.arm.joints[0]))
    poses = urdf.link_poses(robot)
    try:
        shapes = collision_shapes(robot, description.urdf, [name for name in poses if name not in moved])
    except InputError:  # Hardware runs without the meshes.
        return np.empty((0, 2))
    placed = (shape.moved(poses[name]) for name, own in shapes.items() for shape in own)
    return triangles_of(placed).reshape(-1, 3)[:, :2]


def _enclosing(extents: Array) -> Array:
    """The polygon that reaches so far along each of the normals, less the sides that hardly matter."""
    kept = list(range(_SIDES))
    while True:
        pairs = np.column_stack((np.roll(kept, 1), kept))
        corners = np.linalg.solve(_NORMALS[pairs], extents[pairs][..., None])[..., 0]
        lengths = np.hypot(*(np.roll(corners, -1, axis=0) - corners).T)
        # Without a side its neighbours meet further out, and very far out if they are at a sharp angle.
        lengths[(np.roll(kept, -1) - np.roll(kept, 1)) % _SIDES > _SIDES // 4] = math.inf
        if lengths.min() >= _SHORTEST_SIDE:
            distinct = np.hypot(*(np.roll(corners, -1, axis=0) - corners).T) > 1e-9
            return corners[distinct]
        del kept[int(lengths.argmin())]


def _convex_hull(points: Array) -> Array:
    from scipy.spatial import ConvexHull

    return points[ConvexHull(points).vertices]
