"""Splitting a mesh into convex pieces without filling the gap behind a handle.

Parts that are convex already are kept. What stands on a large flat face is cut off it, so that a
handle is decomposed at its own scale and not at the door's. CoACD does the rest.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection, QhullError
from trimesh import Trimesh, geometry, graph, grouping, intersections

from sim_backend.models import coacd_process
from skills.files.mesh_files import area_vectors
from skills.robot.geometry import Array, norm

TOLERANCE_FRACTION = 0.01  # of a part's diagonal
TOLERANCE_RANGE = (0.001, 0.005)  # m
MOST_DECOMPOSED = 16
"""Of one mesh's parts, the deepest hollows first; the others become hulls."""
MOST_TRIANGLES_PROBED = 2000
THINNEST = 2e-4  # m
CUT_CLEARANCE = 1e-4  # m above the face that is cut along


def convex_pieces(objects: Sequence[Array], margin: float) -> list[Array]:
    """Closed convex meshes that cover the objects once each is grown by `margin`."""
    parts = [part for triangles in objects for part in _connected_parts(triangles)]
    parts = [
        piece for part in parts for piece in (_cut_off_fittings(part) if _hollowness(part) > 1 else [part])
    ]
    hollowness = np.array([_hollowness(part) for part in parts])
    concave = {index for index in np.argsort(-hollowness)[:MOST_DECOMPOSED] if hollowness[index] > 1}
    return [
        _shrunk(_hull(corners), margin)
        for index, part in enumerate(parts)
        for corners in (_decompose(part) if index in concave else [part.vertices])
    ]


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
    planes = _hull(part.vertices).equations
    largest = np.argsort(-part.area_faces)[:MOST_TRIANGLES_PROBED]
    largest = largest[part.area_faces[largest] > THINNEST**2]
    clearance = -(part.triangles_center[largest] @ planes[:, :3].T + planes[:, 3])
    approach = part.face_normals[largest] @ planes[:, :3].T
    signs = (1,) if _is_solid(part) else (1, -1)  # a broken mesh does not say which side is out
    depths = [
        np.where(sign * approach > 1e-3, clearance / np.maximum(sign * approach, 1e-3), np.inf).min(axis=1)
        for sign in signs
    ]
    sunken = clearance.min(axis=1) > 2 * CUT_CLEARANCE
    return float(np.min(depths, axis=0)[sunken].max(initial=0.0)) / _tolerance(part)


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


def _decompose(part: Trimesh) -> list[Array]:
    vertices, faces, tolerance = np.array(part.vertices), np.array(part.faces), _tolerance(part)
    pieces = coacd_process.decompose(vertices, faces, tolerance, remesh=False) if _is_solid(part) else None
    if pieces is None:
        # Asking for less than the remeshing's own error gives hundreds of slivers.
        coarse = max(tolerance, 1.5 * part.extents.max() / coacd_process.REMESH_CELLS)
        pieces = coacd_process.decompose(vertices, faces, coarse, remesh=True)
        if pieces:
            pieces = [corners.clip(*part.bounds) for corners in pieces]
    return pieces or [vertices]


def _hull(points: Array) -> ConvexHull:
    try:
        hull = ConvexHull(points)
        if hull.volume > THINNEST * hull.area / 4:
            return hull
    except QhullError:
        pass
    thickening = np.vstack([np.eye(3), -np.eye(3)]) * THINNEST
    return ConvexHull((points[:, None] + thickening).reshape(-1, 3), qhull_options="QJ")


def _shrunk(hull: ConvexHull, margin: float) -> Array:
    """The hull's triangles, with every face moved inwards as far as the margin and its thickness allow."""
    centre = hull.points[hull.vertices].mean(axis=0)
    planes = np.unique(hull.equations.round(7), axis=0)
    room = -(planes[:, :3] @ centre + planes[:, 3]).max()
    planes[:, 3] += min(margin, room / 2)
    with suppress(QhullError):
        hull = _hull(HalfspaceIntersection(planes, centre).intersections)
    triangles = hull.points[hull.simplices]
    inward = np.einsum("ij,ij->i", area_vectors(triangles), hull.equations[:, :3]) < 0
    triangles[inward] = triangles[inward, ::-1]
    return triangles
