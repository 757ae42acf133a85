"""Convex hulls of points that may be flat, and how far they lie above a surface."""

from contextlib import suppress

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection, QhullError

from skills.files.mesh_files import area_vectors
from skills.robot.geometry import Array

THINNEST = 2e-4  # m
MOST_PLANES = 2000


def hull_of(points: Array) -> ConvexHull:
    try:
        hull = ConvexHull(points)
        if hull.volume > THINNEST * hull.area / 4:
            return hull
    except QhullError:
        pass
    thickening = np.vstack([np.eye(3), -np.eye(3)]) * THINNEST
    return ConvexHull((points[:, None] + thickening).reshape(-1, 3), qhull_options="QJ")


def depths_below(hull: ConvexHull, triangles: Array) -> Array:
    """From each triangle's centre, along its normal, to the hull."""
    normals = area_vectors(triangles)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    depths = np.full(len(triangles), np.inf)
    for start in range(0, len(hull.equations), MOST_PLANES):
        planes = hull.equations[start : start + MOST_PLANES]
        clearance = -(triangles.mean(axis=1) @ planes[:, :3].T + planes[:, 3])
        approach = normals @ planes[:, :3].T
        along = np.where(approach > 1e-3, clearance / np.maximum(approach, 1e-3), np.inf)
        depths = np.minimum(depths, along.min(axis=1))
    return depths


def shrunk(hull: ConvexHull, margin: float) -> Array:
    """The hull's triangles, with every face moved inwards as far as the margin and its thickness allow."""
    centre = hull.points[hull.vertices].mean(axis=0)
    planes = np.unique(hull.equations.round(7), axis=0)
    room = -(planes[:, :3] @ centre + planes[:, 3]).max()
    planes[:, 3] += min(margin, room / 2)
    with suppress(QhullError):
        hull = hull_of(HalfspaceIntersection(planes, centre).intersections)
    triangles = hull.points[hull.simplices]
    inward = np.einsum("ij,ij->i", area_vectors(triangles), hull.equations[:, :3]) < 0
    triangles[inward] = triangles[inward, ::-1]
    return triangles
