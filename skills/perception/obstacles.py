"""What the depth images show round a handle, as points that the arm must keep off."""

from collections.abc import Iterable

import numpy as np
import scipy

from skills.perception.view import View
from skills.robot.geometry import Array
from skills.robot.handle import Handle

_VOXEL, _SAMPLES_ACROSS = 0.04, 160  # m; pixels
_FARTHEST_RETURN, _WITHIN = 2.0, 1.5  # m from the camera, where the depth is still good; from the handle
_ABOVE_THE_FLOOR = 0.1  # m
_LEAST_RETURNS = 3  # in a voxel; fewer are strays from the edge of something
_ERROR_AT_1M = 0.035  # m that the depth seldom errs by; it grows with the square of the range
_OWN_RADIUS, _PROUD = 0.25, 0.04  # m round the handle's centre, and out from it, that may be the handle
_FRONT_DEPTH = 0.12  # m to either side of another handle's centre


def obstacle_points(
    views: Iterable[View], handle: Handle, others: Iterable[Handle], widest_leaf: float, known: Array
) -> Array:
    """The centroid of each occupied voxel, (n, 3), in the odometry frame, with the points `known` already.

    What lies in the handle's front or behind it is left out: the front moves, and the tool must touch it.
    So are the fronts of the other handles that the robot is to work, as far as a leaf could reach (m).
    """
    seen = np.vstack([np.empty((0, 3)), *(_before_the_front(view, handle) for view in views)])
    for other in others:
        offsets = seen - other.position
        is_near = np.linalg.norm(offsets, axis=1) < widest_leaf
        seen = seen[~(is_near & (np.abs(offsets @ other.normal) < _FRONT_DEPTH))]
    points = np.vstack((seen, np.repeat(known, _LEAST_RETURNS, axis=0)))
    if not len(points):
        return points
    _, voxels, counts = np.unique(np.floor(points / _VOXEL), axis=0, return_inverse=True, return_counts=True)
    sums = np.column_stack([np.bincount(voxels.ravel(), coordinate) for coordinate in points.T])
    return (sums / counts[:, None])[counts >= _LEAST_RETURNS]


def _before_the_front(view: View, handle: Handle) -> Array:
    lens = view.image.intrinsics
    step = max(1, lens.width // _SAMPLES_ACROSS)
    depth = scipy.ndimage.median_filter(view.image.depth[::step, ::step], 3)
    rows, columns = np.nonzero((depth > 0) & (depth < _FARTHEST_RETURN))
    depth = depth[rows, columns]
    points = view.to_odometry(
        lens.rays((step * columns).astype(float), (step * rows).astype(float)) * depth[:, None]
    )
    offsets, error = points - handle.position, _ERROR_AT_1M * depth**2
    distances = np.linalg.norm(offsets, axis=1)
    is_proud = offsets @ handle.normal > error + _PROUD * (distances < _OWN_RADIUS)
    return points[is_proud & (distances < _WITHIN) & (points[:, 2] > _ABOVE_THE_FLOOR + error)]
