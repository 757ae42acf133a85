"""Collision shapes as Bullet needs them, the same size as the file says."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from skills.files.cache import cached_arrays
from skills.files.shapes import Shape, triangles_of
from skills.robot.geometry import Array, Pose

HULL_MARGIN = 0.001
"""Bullet grows convex hulls, and cylinders with them, by this much on every side (m)."""


def static_collisions(shapes: Sequence[Shape]) -> tuple[list[Shape], list[Shape]]:
    """The primitives, and all the meshes as one surface: what never moves may stay concave."""
    primitives = [_without_margin(shape) for shape in shapes if shape.kind != "mesh"]
    surface = triangles_of(shape for shape in shapes if shape.kind == "mesh")
    surfaces = [Shape("mesh", Pose(np.zeros(3), np.eye(3)), objects=(surface,))] if len(surface) else []
    return primitives, surfaces


def moving_collisions(shapes: Sequence[Shape]) -> tuple[list[Shape], list[str]]:
    """Convex shapes, and the links whose meshes had to be split for that."""
    convex, split_links = [], []
    for shape in shapes:
        if shape.kind != "mesh":
            convex.append(_without_margin(shape))
            continue
        pieces = _convex_pieces(shape.objects)
        convex += [replace(shape, objects=(piece,)) for piece in pieces]
        if len(pieces) > len(shape.objects):
            split_links.append(shape.link)
    return convex, split_links


def _convex_pieces(objects: Sequence[Array]) -> list[Array]:
    def compute() -> list[Array]:
        from sim_backend.models.decomposition import convex_pieces  # trimesh and scipy load slowly

        return convex_pieces(objects, HULL_MARGIN)

    return cached_arrays("convex-v1", b"object".join(triangles.tobytes() for triangles in objects), compute)


def _without_margin(shape: Shape) -> Shape:
    if shape.kind != "cylinder":
        return shape
    radius, length = shape.size
    return replace(
        shape, size=(max(radius - HULL_MARGIN, radius / 2), max(length - 2 * HULL_MARGIN, length / 2))
    )
