"""Splitting a mesh into convex pieces without filling the gap behind a handle.

Parts that are convex already are kept. What stands on a large flat face is cut off it, so that a handle
is decomposed at its own scale and not at the door's. CoACD splits the handle itself. The rest is cut by
planes: finely where the tool can touch it, and hardly at all elsewhere.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from trimesh import Trimesh, geometry, graph, grouping, intersections

from sim_backend.models import coacd_process
from sim_backend.models.bisection import bisect
from sim_backend.models.hulls import THINNEST, depths_below, hull_of, shrunk
from skills.robot.geometry import Array, norm

TOLERANCE_FRACTION = 0.01  # of a part's diagonal
TOLERANCE_RANGE = (0.001, 0.005)  # m
TOOL_REACH = 0.12  # m from a handle's middle, within which that tolerance holds
COARSENING = 0.2  # m of tolerance for each metre beyond
COARSEST = 0.1  # m
AT_HANDLE = 0.02  # m
WIDEST_HANDLE = 0.15  # m
MOST_PIECES_AT_HANDLE, MOST_PIECES_ELSEWHERE = 64, 8  # of one part
MOST_PIECES = 400
"""That one mesh gains. Parts are split in order of their distance from a handle; the others become hulls."""
MOST_TRIANGLES_PROBED = 2000
MOST_TRIANGLES_FOR_COACD = 5000
CUT_CLEARANCE = 1e-4  # m above the face that is cut along


def convex_pieces(
    objects: Sequence[Array], margin: float, handles: Array, axes: Array, is_gripped: bool
) -> list[Array]:
    """Closed convex meshes that cover the objects once each is grown by `margin`.

    `handles` are positions, and the rows of `axes` the normals of the planes to cut by.
    """

    def distance(part: Trimesh) -> float:
        return float(_distances(part.bounds[None], handles)[0])

    parts = [part for triangles in objects for part in _connected_parts(triangles)]
    parts = [
        piece
        for part in parts
        for piece in (
            _cut_off_fittings(part) if distance(part) < AT_HANDLE and _hollowness(part) > 1 else [part]
        )
    ]
    pieces: list[Array] = []
    for done, part in enumerate(sorted(parts, key=distance)):
        at_handle = distance(part) < AT_HANDLE
        split: list[Array] | None = None
        if len(pieces) - done >= MOST_PIECES or not _is_worth_splitting(part, distance(part)):
            split = [part.vertices]
        elif is_gripped and at_handle and _suits_coacd(part):
            split, is_gripped = coacd_process.decompose(part.vertices, part.faces, _tolerance(part)), False
        most = MOST_PIECES_AT_HANDLE if at_handle else MOST_PIECES_ELSEWHERE
        pieces += split or _bisected(part, handles, axes, most)
    return [shrunk(hull_of(corners), margin) for corners in pieces]


def _distances(corners: Array, handles: Array) -> Array:
    """From the box round each set of corners to the nearest handle."""
    low, high = corners.min(axis=1, keepdims=True), corners.max(axis=1, keepdims=True)
    return np.linalg.norm(handles - handles.clip(low, high), axis=2).min(axis=1)


def _allowed(part: Trimesh, distances: Array) -> Array:
    return np.minimum(_tolerance(part) + COARSENING * np.maximum(distances - TOOL_REACH, 0), COARSEST)


def _is_worth_splitting(part: Trimesh, distance: float) -> bool:
    allowed = float(_allowed(part, np.array(distance)))
    return norm(part.extents) > allowed and _hollowness(part) * _tolerance(part) > allowed


def _suits_coacd(part: Trimesh) -> bool:
    """It gives the closest pieces for a handle, but takes minutes over a whole door or a broken mesh."""
    is_slender = np.sort(part.extents)[1] < WIDEST_HANDLE
    return bool(is_slender and len(part.faces) <= MOST_TRIANGLES_FOR_COACD and _is_solid(part))


def _bisected(part: Trimesh, handles: Array, axes: Array, most: int) -> list[Array]:
    def tolerance(triangles: Array) -> Array:
        return _allowed(part, _distances(triangles, handles @ axes.T))

    return [points @ axes for points in bisect(np.array(part.triangles) @ axes.T, tolerance, most)]


def _connected_parts(triangles: Array) -> Iterator[Trimesh]:
    mesh = Trimesh(triangles.reshape(-1, 3), np.arange(3 * len(triangles)).reshape(-1, 3), process=False)
    mesh.merge_vertices(digits_vertex=6)
    corners = np.sort(mesh.faces, axis=1)
    mesh.update_faces(mesh.unique_faces() & (np.diff(corners, axis=1) > 0).all(axis=1))
    if not len(mesh.faces):
        return
    labels = graph.connected_component_labels(mesh.edges, len(mesh.vertices))[mesh.faces[:, 0]]
    for label in np.unique(labels):
        used, faces = np.unique(mesh.faces[labels == label], return_inverse=True)
        yield _closed(mesh.vertices[used], _wound_alike(faces.reshape(-1, 3)))


def _wound_alike(faces: np.ndarray) -> np.ndarray:
    """Flip faces to agree with their neighbours, which two-sided and hand-edited meshes do not."""
    count, edges = len(faces), geometry.faces_to_edges(faces)
    shared = np.reshape(grouping.group_rows(np.sort(edges, axis=1), require_count=2), (-1, 2)).astype(int)
    first, second = (shared // 3).T
    opposed = edges[shared[:, 0], 0] == edges[shared[:, 1], 0]
    # Node f is face f as it is, and node f + count the same face flipped; nodes that agree are joined.
    agreeing = np.r_[np.c_[first, second + count * opposed], np.c_[first + count, second + count * ~opposed]]
    labels = graph.connected_component_labels(agreeing, 2 * count)
    return np.where((labels[:count] > labels[count:])[:, None], faces[:, ::-1], faces)


def _closed(vertices: Array, faces: np.ndarray) -> Trimesh:
    """With each hole covered by a fan, and facing outwards."""
    mesh = Trimesh(vertices, faces, process=False)
    rim = mesh.edges[grouping.group_rows(mesh.edges_sorted, require_count=1)].reshape(-1, 2)
    for loop in graph.connected_components(rim, engine="scipy"):
        edges = rim[np.isin(rim[:, 0], loop)]
        faces = np.vstack([faces, np.c_[edges[:, ::-1], np.full(len(edges), len(vertices))]])
        vertices = np.vstack([vertices, vertices[loop].mean(axis=0)])
    inside_out = np.linalg.det(vertices[faces]).sum() < 0
    return Trimesh(vertices, faces[:, ::-1] if inside_out else faces, process=False)


def _is_solid(part: Trimesh) -> bool:
    return bool(part.is_watertight and part.is_winding_consistent)


def _tolerance(part: Trimesh) -> float:
    return float(np.clip(TOLERANCE_FRACTION * norm(part.extents), *TOLERANCE_RANGE))


def _hollowness(part: Trimesh) -> float:
    """How far the surface lies below its hull, along its own normals, in tolerances."""
    largest = np.argsort(-part.area_faces)[:MOST_TRIANGLES_PROBED]
    triangles = np.array(part.triangles)[largest[part.area_faces[largest] > THINNEST**2]]
    hull = hull_of(part.vertices)
    depths = depths_below(hull, triangles)
    if not _is_solid(part):  # a broken mesh does not say which side is out
        depths = np.minimum(depths, depths_below(hull, triangles[:, ::-1]))
    return float(depths.max(initial=0.0)) / _tolerance(part)


def _cut_off_fittings(part: Trimesh) -> list[Trimesh]:
    """Cut along the largest flat face that has something standing on it, if that frees a convex slab."""
    planes = np.c_[part.face_normals, np.einsum("ij,ij->i", part.face_normals, part.triangles_center)]
    _, first, group = np.unique(planes.round(3) + 0.0, axis=0, return_index=True, return_inverse=True)
    for face in first[np.argsort(-np.bincount(group, part.area_faces))[:2]]:
        normal = part.face_normals[face]
        origin = part.triangles_center[face] + CUT_CLEARANCE * normal
        above, below = (_side_of(part, origin, sign * normal) for sign in (1, -1))
        if above and below and all(_hollowness(slab) <= 1 for slab in below):
            return above + below
    return [part]


def _side_of(part: Trimesh, origin: Array, normal: Array) -> list[Trimesh]:
    vertices, faces, _ = intersections.slice_faces_plane(part.vertices, part.faces, normal, origin)
    return list(_connected_parts(vertices[faces])) if len(faces) else []
