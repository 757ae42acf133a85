"""Which pixels of an image show the robot itself, going by its collision shapes."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import product

import numpy as np
import scipy
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from skills.robot.camera import Intrinsics
from skills.robot.geometry import Array, Pose
from skills.robot.model import RobotModel
from skills.robot.solids import collision_shapes

_NEAREST = 0.03  # m; what is nearer to the lens is its own housing
_MARGIN, _MARGIN_ANGLE = 0.005, 0.015  # m and rad round the robot, for the error in the camera's mounting
_DIRECTIONS = np.array([way for way in product((-1.0, -0.4, 0.0, 0.4, 1.0), repeat=3) if 1 in np.abs(way)])


def silhouette(
    model: RobotModel, links: Mapping[str, Pose], camera: Pose, lens: Intrinsics
) -> NDArray[np.bool_]:
    """`links` and `camera` are in the base's frame.

    The depth is not consulted, since a thin finger returns that of the door behind it.
    """
    canvas = Image.new("1", (lens.width, lens.height))
    draw = ImageDraw.Draw(canvas)
    for points in _in_front(model, links, camera):
        margins = lens.fx * (_MARGIN_ANGLE + _MARGIN / points[:, 2:])
        pixels = np.vstack([lens.project(points) + margins * corner for corner in product((-1, 1), repeat=2)])
        if (pixels.max(axis=0) > 0).all() and (pixels.min(axis=0) < canvas.size).all():
            draw.polygon(
                pixels[scipy.spatial.ConvexHull(pixels, qhull_options="QJ").vertices].ravel().tolist(), 1
            )
    return np.asarray(canvas.convert("L")) > 0


def _in_front(model: RobotModel, links: Mapping[str, Pose], camera: Pose) -> Iterator[Array]:
    """Each hull in the optical frame, cut off at the near plane."""
    for link, vertices, faces in _hulls(model):
        pose = camera.relative(links[link])
        lens_in_link = -pose.position @ pose.rotation
        if (faces[:, :3] @ lens_in_link + faces[:, 3]).max() < 0:  # A head's hull covers its own eyes.
            continue
        points = vertices @ pose.rotation.T + pose.position
        ahead, behind = points[points[:, 2] >= _NEAREST], points[points[:, 2] < _NEAREST, None]
        fraction = (_NEAREST - behind[..., 2:]) / (ahead[:, 2:] - behind[..., 2:])
        points = np.vstack((ahead, (behind + fraction * (ahead - behind)).reshape(-1, 3)))
        if len(points) >= 4:
            yield points


@lru_cache(maxsize=2)
def _hulls(model: RobotModel) -> list[tuple[str, Array, Array]]:
    """Link, outermost vertices and face planes of each convex part."""
    hulls = []
    for link, shapes in collision_shapes(model.urdf, model.description.urdf).items():
        for shape in shapes:
            for part in shape.objects or (shape.local_triangles(),):
                points = part.reshape(-1, 3)
                scaled = points / np.maximum(np.ptp(points, axis=0), 1e-3)
                points = points[np.unique((scaled @ _DIRECTIONS.T).argmax(axis=0))]
                points = points @ shape.pose.rotation.T + shape.pose.position
                if len(points) >= 4:
                    hulls.append(
                        (link, points, scipy.spatial.ConvexHull(points, qhull_options="QJ").equations)
                    )
    return hulls
