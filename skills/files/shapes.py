"""The geometry of a link: primitives and meshes, each of which can be had as triangles."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal
from xml.etree.ElementTree import Element

import numpy as np

from skills.files.mesh_files import read_mesh
from skills.files.urdf_document import error_at, number, numbers, origin_of
from skills.robot.geometry import Array, Pose, norm

ROUND_SEGMENTS = 24
_CUBE_CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))
_CUBE_FACES = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])

Colour = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Shape:
    kind: Literal["box", "cylinder", "capsule", "sphere", "mesh"]
    pose: Pose
    size: tuple[float, ...] = ()
    """A box's three sides; a cylinder's or capsule's radius and length; a sphere's radius."""
    objects: tuple[Array, ...] = ()
    """A mesh's separate objects, scaled, in the shape's frame."""
    link: str = ""
    label: str = ""
    """The name of its visual or collision element."""
    colour: Colour | None = None

    def moved(self, frame: Pose) -> "Shape":
        return replace(self, pose=frame @ self.pose)

    @cached_property
    def triangles(self) -> Array:
        """In the frame that `pose` is given in."""
        return self.local_triangles() @ self.pose.rotation.T + self.pose.position

    def distance_to(self, point: Array) -> float:
        """From a point to the box around the shape, in the shape's own axes."""
        local = (point - self.pose.position) @ self.pose.rotation
        return norm(local - local.clip(*bounds(self.local_triangles())))

    def local_triangles(self) -> Array:
        if self.kind == "mesh":
            return np.concatenate(self.objects)
        if self.kind == "box":
            return _split_quads((_CUBE_CORNERS * self.size)[_CUBE_FACES])
        radius, half = self.size[0], 0.0 if self.kind == "sphere" else self.size[1] / 2
        if self.kind == "cylinder":
            return _revolve(np.array([0, radius, radius, 0]), np.array([-half, -half, half, half]))
        latitudes = np.linspace(0, np.pi / 2, ROUND_SEGMENTS // 4 + 1)
        radii, heights = radius * np.cos(latitudes), half + radius * np.sin(latitudes)
        return _revolve(np.r_[radii[::-1], radii], np.r_[-heights[::-1], heights])


def read_shapes(link: Element, tag: Literal["visual", "collision"]) -> list[Shape]:
    """In the link's frame. Mesh paths must have been resolved."""
    shapes = []
    for holder in link.findall(tag):
        geometry = holder.find("geometry/*")
        if geometry is None:
            continue
        rgba = holder.find("material/color")
        colour = None if rgba is None else tuple(numbers(rgba, "rgba", (1, 1, 1, 1)).tolist())
        shape = _read_geometry(geometry, origin_of(holder))
        if shape.objects or max(shape.size) > 0:
            shapes.append(
                replace(shape, link=link.get("name", ""), label=holder.get("name", ""), colour=colour)
            )
    return shapes


def triangles_of(shapes: Iterable[Shape]) -> Array:
    return np.concatenate([np.empty((0, 3, 3)), *(shape.triangles for shape in shapes)])


def bounds(triangles: Array) -> tuple[Array, Array]:
    """The lowest and highest corner of the box around some triangles."""
    return triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))


def extent(triangles: Array) -> Array:
    return np.ptp(triangles, axis=(0, 1)) if len(triangles) else np.zeros(3)


def mesh_scale(mesh: Element) -> Array:
    if len(mesh.get("scale", "").split()) == 1:
        return np.full(3, number(mesh, "scale"))
    return numbers(mesh, "scale", (1, 1, 1))


def _read_geometry(geometry: Element, pose: Pose) -> Shape:
    radius, length = abs(number(geometry, "radius")), abs(number(geometry, "length"))
    match geometry.tag.removeprefix("drake:"):
        case "box":
            return Shape("box", pose, tuple(np.abs(numbers(geometry, "size", (0, 0, 0))).tolist()))
        case "cylinder":
            return Shape("cylinder", pose, (radius, length))
        case "capsule":
            return Shape("capsule", pose, (radius, length))
        case "sphere":
            return Shape("sphere", pose, (radius,))
        case "mesh":
            scale = mesh_scale(geometry)
            winding = -1 if scale.prod() < 0 else 1
            objects = read_mesh(Path(geometry.get("filename", "")))
            return Shape("mesh", pose, objects=tuple(part[:, ::winding] * scale for part in objects))
    remedy = "Use a box, cylinder, capsule, sphere or mesh."
    raise error_at(geometry, f"The geometry <{geometry.tag}> is not supported", remedy)


def _revolve(radii: Array, heights: Array) -> Array:
    angles = np.linspace(0, 2 * np.pi, ROUND_SEGMENTS + 1)
    x, y = np.outer(radii, np.cos(angles)), np.outer(radii, np.sin(angles))
    grid = np.stack([x, y, np.broadcast_to(heights[:, None], x.shape)], axis=-1)
    quads = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2)
    return _split_quads(quads.reshape(-1, 4, 3))


def _split_quads(quads: Array) -> Array:
    return np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])
