"""The robot's collision shapes as convex hulls, each fixed to the joint that carries it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from xml.etree.ElementTree import Element

import numpy as np

from skills.files.shapes import Shape
from skills.files.urdf_document import link_name, origin_of
from skills.robot import urdf
from skills.robot.geometry import Array, Pose, norm

_DIRECTIONS = 200  # in which a hull keeps its outermost vertex; it shrinks by under 1% of its size
_BARE_CORNER = 0.015  # m; a sphere is no larger than this beyond a thick link's sides, to reach its edges
_BULKY = 0.12  # m; a flat link that would need a larger sphere gets two rows of smaller ones
_THINNEST = 0.001  # m; Qhull refuses what is flat
_ASSUMED_RADIUS = 0.04  # m, of a moving link that has no shape
_CUBE = np.array(list(product((-1.0, 1.0), repeat=3)))


@dataclass(frozen=True, eq=False)
class Hull:
    joint: str
    """The moving joint that carries it; empty for the base."""
    link: str
    vertices: Array
    """In the frame of that joint's child, (n, 3)."""
    triangles: Array = field(default_factory=lambda: np.empty((0, 3, 3)))
    """Of the shape that it encloses, if there is one."""

    def spheres(self) -> Array:
        """Spheres along its longest axis that nearly cover it: centre and radius, (n, 4)."""
        middle = (self.vertices.min(axis=0) + self.vertices.max(axis=0)) / 2
        axes = np.linalg.svd(self.vertices - middle, full_matrices=False)[2]
        local = (self.vertices - middle) @ axes.T
        low, high = local.min(axis=0), local.max(axis=0)
        centre = (low + high) / 2
        radius = float(np.linalg.norm(local[:, 1:] - centre[1:], axis=1).max())
        radius = min(radius, (high - low)[1:].max() / 2 + _BARE_CORNER)
        width, thickness = (high - low)[1:] / 2
        aside = [0.0]
        if radius > _BULKY and (thin := max(thickness, 2 * width / 3) + _BARE_CORNER) < width:
            radius, aside = thin, [thin - width, width - thin]
        half = max((high[0] - low[0] - radius) / 2, 0.0)
        along = np.linspace(-half, half, 1 + math.ceil(2 * half / max(radius, _ASSUMED_RADIUS)))
        centres = middle + (centre + np.array(list(product(along, aside, [0.0])))) @ axes
        return np.column_stack((centres, np.full(len(centres), radius)))


def hulls_of(
    robot: Element,
    shapes: Mapping[str, Sequence[Shape]],
    moving: Sequence[str],
    sensor: str,
    finger_postures: Sequence[Mapping[str, float]],
) -> list[Hull]:
    """One for each object of each shape, but one for the whole tool, which covers its fingers' travel."""
    joints, tool_links = urdf.named(robot, "joint"), urdf.links_beyond(robot, sensor)
    postures = [urdf.link_poses(robot, fingers) for fingers in finger_postures]
    hulls, tool = [], []

    def carrier(link: str) -> str:
        return next((name for name in reversed(urdf.chain_to(robot, link)) if name in moving), "")

    def in_carrier(link: str, poses: Mapping[str, Pose]) -> Pose:
        joint = carrier(link)
        return poses[link_name(joints[joint], "child")].relative(poses[link]) if joint else poses[link]

    for link, its_shapes in shapes.items():
        for shape, poses in product(its_shapes, postures if link in tool_links else postures[:1]):
            pose = in_carrier(link, poses) @ shape.pose
            for part in shape.objects or (shape.local_triangles(),):
                triangles = part @ pose.rotation.T + pose.position
                if link in tool_links:
                    tool.append(triangles)
                else:
                    hulls.append(_enclosing(carrier(link), link, triangles))

    # Where meshes are missing, as they may be on a real robot's computer, a rod joins joint to joint.
    shaped = {hull.joint for hull in hulls}
    for name in moving:
        parent = link_name(joints[name], "parent")
        end = (in_carrier(parent, postures[0]) @ origin_of(joints[name])).position
        if carrier(parent) and carrier(parent) not in shaped and norm(end) > 2 * _ASSUMED_RADIUS:
            hulls.append(Hull(carrier(parent), parent, _rod(end)))
    joint, link = carrier(tool_links[0]), tool_links[0]
    if tool:
        return [*hulls, _enclosing(joint, link, np.concatenate(tool))]
    ends = [in_carrier(link, postures[0]).position for link in tool_links]
    return [*hulls, Hull(joint, link, _rod(max(ends, key=norm)))]


def _enclosing(joint: str, link: str, triangles: Array) -> Hull:
    return Hull(joint, link, _solid(_outermost(triangles.reshape(-1, 3))), triangles)


def _rod(end: Array) -> Array:
    ball = _ASSUMED_RADIUS * _directions()
    return _outermost(np.vstack((ball, end + ball)))


def _outermost(points: Array) -> Array:
    scaled = points / np.maximum(np.ptp(points, axis=0), _THINNEST)
    return points[sorted(set((_directions() @ scaled.T).argmax(axis=1).tolist()))]


def _solid(vertices: Array) -> Array:
    spread = np.linalg.svd(vertices - vertices.mean(axis=0), compute_uv=False)
    is_flat = len(vertices) < 4 or spread[-1] < _THINNEST
    return (vertices[:, None] + _THINNEST * _CUBE).reshape(-1, 3) if is_flat else vertices


@cache
def _directions() -> Array:
    """Evenly spread, on a Fibonacci spiral."""
    steps = np.arange(_DIRECTIONS) + 0.5
    up, turn = 1 - 2 * steps / _DIRECTIONS, math.pi * (1 + math.sqrt(5)) * steps
    out = np.sqrt(1 - up**2)
    return np.column_stack((out * np.cos(turn), out * np.sin(turn), up))
