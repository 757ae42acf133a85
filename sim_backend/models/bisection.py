"""Convex pieces by cutting a solid with axis-aligned planes, in a time that does not depend on its quality.

The piece whose hull lies farthest above its surface, for the tolerance there, is cut next.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count, product

import numpy as np
from trimesh.intersections import slice_faces_plane

from sim_backend.models.hulls import depths_below, hull_of
from skills.files.mesh_files import area_vectors
from skills.robot.geometry import Array

ON_PLANE = 1e-4  # m
THINNEST_SLICE = 5e-4  # m
MOST_TRIANGLES_PROBED = 400
MOST_POINTS_WEIGHED = 600

Tolerance = Callable[[Array], Array]
"""For each of some triangles, how far above it a hull may lie (m)."""


@dataclass(frozen=True, eq=False)
class _Piece:
    """What a box holds of the solid."""

    box: Array
    surface: Array
    points: Array
    """Its hull is theirs: the surface's corners, and those of the box that are inside the solid."""


def bisect(solid: Array, tolerance: Tolerance, most_pieces: int) -> list[Array]:
    """Sets of points whose hulls cover a closed surface of triangles that face outwards."""
    bounds = np.array([solid.min(axis=(0, 1)), solid.max(axis=(0, 1))])
    order, done = count(), []
    pending: list[tuple[float, int, _Piece, Array]] = []

    def add(piece: _Piece) -> None:
        excess, triangle = _worst(piece, tolerance)
        if excess > 1:
            heapq.heappush(pending, (-excess, next(order), piece, triangle))
        else:
            done.append(piece.points)

    def half(piece: _Piece, axis: int, at: float, side: int) -> _Piece:
        box = piece.box.copy()
        box[1 - side, axis] = at
        surface = _clipped(piece.surface, axis, at, side)
        corners = np.array(list(product(*box.T)))
        nudged = corners + np.sign(box.mean(axis=0) - corners) * 2 * ON_PLANE
        within = ((nudged > bounds[0]) & (nudged < bounds[1])).all(axis=1)
        inside = [
            corner
            for corner, probe in zip(corners[within], nudged[within], strict=True)
            if _holds(solid, probe)
        ]
        return _Piece(box, surface, np.vstack([surface.reshape(-1, 3), *inside]))

    add(_Piece(bounds + np.array([[-1.0], [1.0]]), solid, solid.reshape(-1, 3)))
    while pending and len(pending) + len(done) < most_pieces:
        _, _, piece, triangle = heapq.heappop(pending)
        options = [[half(piece, axis, at, side) for side in (0, 1)] for axis, at in _cuts(piece, triangle)]
        if not options:
            done.append(piece.points)
        for each in min(options, key=lambda halves: sum(map(_volume, halves)), default=[]):
            if len(each.points):
                add(each)
    return done + [piece.points for _, _, piece, _ in pending]


def _worst(piece: _Piece, tolerance: Tolerance) -> tuple[float, Array]:
    """The triangle that lies deepest below the hull, and its depth in tolerances."""
    areas = np.linalg.norm(area_vectors(piece.surface), axis=1)
    allowed = tolerance(piece.surface)
    probed = np.argsort(-areas / allowed**2, kind="stable")[:MOST_TRIANGLES_PROBED]
    probed = probed[areas[probed] > ON_PLANE**2]
    if not len(probed):
        return 0.0, piece.points
    excess = depths_below(hull_of(piece.points), piece.surface[probed]) / allowed[probed]
    return float(excess.max()), piece.surface[probed[excess.argmax()]]


def _cuts(piece: _Piece, triangle: Array) -> list[tuple[int, float]]:
    """Planes that touch a triangle in a hollow, and the one that halves the piece's length."""
    low, high = piece.points.min(axis=0), piece.points.max(axis=0)
    facing, longest = int(np.abs(area_vectors(triangle[None])).argmax()), int((high - low).argmax())
    if np.ptp(triangle[:, facing]) < ON_PLANE:  # a flat face that looks along an axis is freed by one cut
        cuts = [(facing, triangle[0, facing])]
        if low[facing] + THINNEST_SLICE < cuts[0][1] < high[facing] - THINNEST_SLICE:
            return cuts
    cuts = [(axis, triangle[:, axis].mean()) for axis in range(3)]
    cuts += [(longest, (low[longest] + high[longest]) / 2)]
    return [(axis, at) for axis, at in cuts if low[axis] + THINNEST_SLICE < at < high[axis] - THINNEST_SLICE]


def _clipped(surface: Array, axis: int, at: float, side: int) -> Array:
    """What lies below (side 0) or above a plane. A face in the plane goes with the solid behind it."""
    corners = surface.reshape(-1, 3).copy()
    corners[np.abs(corners[:, axis] - at) < ON_PLANE, axis] = at
    direction = np.eye(3)[axis]
    faces = np.arange(len(corners)).reshape(-1, 3)
    corners, faces, _ = slice_faces_plane(corners, faces, (2 * side - 1) * direction, at * direction)
    return corners[faces].reshape(-1, 3, 3)


def _holds(solid: Array, point: Array) -> bool:
    """By its winding number, which forgives holes (the solid angles of Van Oosterom and Strackee)."""
    a, b, c = (solid - point).transpose(1, 0, 2)
    la, lb, lc = (np.sqrt(np.einsum("ij,ij->i", each, each)) for each in (a, b, c))
    ab, bc, ca = (np.einsum("ij,ij->i", *pair) for pair in ((a, b), (b, c), (c, a)))
    volumes = np.einsum("ij,ij->i", a, np.cross(b, c))
    return bool(np.arctan2(volumes, la * lb * lc + ab * lc + bc * la + ca * lb).sum() > np.pi)


def _volume(piece: _Piece) -> float:
    points = piece.points[:: len(piece.points) // MOST_POINTS_WEIGHED | 1]
    return float(hull_of(np.vstack([points, piece.points[-8:]])).volume) if len(points) else 0.0
