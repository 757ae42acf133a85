"""What the depth images show round a handle, as points that the arm must keep off."""

from collections.abc import Iterable

import numpy as np
from scipy import ndimage

from skills.perception.view import View
from skills.robot.geometry import Array
from skills.robot.handle import Handle

_VOXEL, _SAMPLES_ACROSS = 0.04, 160  # m; pixels
_FARTHEST_RETURN, _WITHIN = 2.0, 1.5  # m from the camera, where the depth is still good; from the handle
_ABOVE_THE_FLOOR = 0.1  # m
_LEAST_RETURNS = 3  # in a voxel; fewer are strays from the edge of something
_PROUD = 0.03  # m by which a point must stand in front of the handle's grip not to be of its front
_OWN_RADIUS = 0.25  # m


def obstacle_points(views: Iterable[View], handle: Handle) -> Array:
    """The centroid of each occupied voxel, (n, 3), in the odometry frame.

    What lies in the handle's front or behind it is left out: the front moves, and the tool must touch it.
    """
    points = np.vstack([np.empty((0, 3)), *map(_returns, views)])
    offsets = points - handle.position
    distances, heights = np.linalg.norm(offsets, axis=1), offsets @ handle.normal
    is_own = heights < np.where(distances < _OWN_RADIUS, 2 * _PROUD, _PROUD)
    points = points[(distances < _WITHIN) & ~is_own & (points[:, 2] > _ABOVE_THE_FLOOR)]
    if not len(points):
        return points
    _, voxels, counts = np.unique(np.floor(points / _VOXEL), axis=0, return_inverse=True, return_counts=True)
    sums = np.column_stack([np.bincount(voxels.ravel(), coordinate) for coordinate in points.T])
    return (sums / counts[:, None])[counts >= _LEAST_RETURNS]


def _returns(view: View) -> Array:
    lens = view.image.intrinsics
    step = max(1, lens.width // _SAMPLES_ACROSS)
    depth = ndimage.median_filter(view.image.depth[::step, ::step], 3)
    rows, columns = np.nonzero((depth > 0) & (depth < _FARTHEST_RETURN))
    return view.to_odometry(lens.rays(step * columns * 1.0, step * rows * 1.0) * depth[rows, columns, None])
