"""Collision shapes as Bullet needs them."""

from collections.abc import Sequence

from sim_backend.models.shapes import Shape


def static_collisions(shapes: Sequence[Shape]) -> tuple[list[Shape], list[Shape]]:
    return [s for s in shapes if s.kind != "mesh"], [s for s in shapes if s.kind == "mesh"]


def moving_collisions(shapes: Sequence[Shape]) -> tuple[list[Shape], list[str]]:
    return list(shapes), []
