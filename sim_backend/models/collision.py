"""Collision shapes as Bullet needs them, the same size as the file says."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from sim_backend.models.progress import counted
from sim_backend.spec import ModelHandle
from skills.files.cache import cached_arrays
from skills.files.shapes import Shape, extent, triangles_of
from skills.robot.geometry import Array, Pose, across, cross, norm, unit

Owner = TypeVar("Owner")

HULL_MARGIN = 0.001
"""Bullet grows convex hulls, and cylinders with them, by this much on every side (m)."""
AT_HANDLE = 0.015  # m


def static_collisions(shapes: Sequence[Shape]) -> tuple[list[Shape], list[Shape]]:
    """The primitives, and all the meshes as one surface: what never moves may stay concave."""
    primitives = [_without_margin(shape) for shape in shapes if shape.kind != "mesh"]
    surface = triangles_of(shape for shape in shapes if shape.kind == "mesh")
    surfaces = [Shape("mesh", Pose(np.zeros(3), np.eye(3)), objects=(surface,))] if len(surface) else []
    return primitives, surfaces


def moving_collisions(
    shapes: Mapping[Owner, Sequence[Shape]], handles: Sequence[ModelHandle]
) -> tuple[dict[Owner, list[Shape]], list[str]]:
    """Convex shapes for each owner, finest near the handles, and the links whose meshes had to be split."""
    convex = {
        owner: [_without_margin(each) for each in own if each.kind != "mesh"] for owner, own in shapes.items()
    }
    meshes = [(owner, shape) for owner, own in shapes.items() for shape in own if shape.kind == "mesh"]
    gripped = {_gripped([shape for _, shape in meshes], handle) for handle in handles}
    split_links = []
    for owner, shape in counted(meshes, "Splitting meshes into convex pieces"):
        pieces = _convex_pieces(shape, handles, shape in gripped)
        convex[owner] += [replace(shape, objects=(piece,)) for piece in pieces]
        if len(pieces) > len(shape.objects):
            split_links.append(shape.link)
    return convex, split_links


def _gripped(meshes: Sequence[Shape], handle: ModelHandle) -> Shape | None:
    """The smallest mesh that the handle lies in."""
    near = (shape for shape in meshes if shape.distance_to(np.array(handle.position)) < AT_HANDLE)
    return min(near, key=lambda shape: norm(extent(shape.triangles)), default=None)


def _convex_pieces(shape: Shape, handles: Sequence[ModelHandle], is_gripped: bool) -> list[Array]:
    # Rounded, so that a handle that was found and the same one in a scenario share the cache.
    places = (np.array([handle.position for handle in handles]) - shape.pose.position) @ shape.pose.rotation
    normal = handles[int(np.argmin([shape.distance_to(np.array(each.position)) for each in handles]))].normal
    places, facing = places.round(2) + 0.0, (np.array(normal) @ shape.pose.rotation).round(3) + 0.0

    def compute() -> list[Array]:
        from sim_backend.models.decomposition import convex_pieces  # trimesh and scipy load slowly

        return convex_pieces(shape.objects, HULL_MARGIN, places, _axes_of_face(unit(facing)), is_gripped)

    parts = (*shape.objects, places, facing, np.array(is_gripped))
    return cached_arrays("convex-v2", b"object".join(part.tobytes() for part in parts), compute)


def _axes_of_face(normal: Array) -> Array:
    """Rows: the normal, and two directions across it that are as near to the mesh's own axes as can be."""
    first = unit(across(np.eye(3)[np.abs(normal).argmin()], normal))
    return np.array([normal, first, cross(normal, first)])


def _without_margin(shape: Shape) -> Shape:
    if shape.kind != "cylinder":
        return shape
    radius, length = shape.size
    return replace(
        shape, size=(max(radius - HULL_MARGIN, radius / 2), max(length - 2 * HULL_MARGIN, length / 2))
    )
