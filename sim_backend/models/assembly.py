"""A URDF boiled down to rigid bodies and the joints between them, all shut and in the root frame."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from sim_backend.models.inertia import Inertia, combined
from skills.files.shapes import Shape, triangles_of
from skills.robot.geometry import Array, cross


@dataclass(frozen=True, eq=False)
class Joint:
    name: str
    revolute: bool
    point: Array
    axis: Array
    limits: tuple[float, float] | None
    """Measured from shut; None if it has none."""
    damping: float
    friction: float
    follows: str | None
    """The joint that this one mimics."""
    element: Element
    """For messages that name its line."""

    def velocity_at(self, point: Array) -> Array:
        """Of a point that it carries, at unit joint speed."""
        return cross(self.axis, point - self.point) if self.revolute else self.axis

    def inertia_of(self, load: Inertia) -> float:
        return float(self.axis @ load.about(self.point) @ self.axis) if self.revolute else load.mass

    @property
    def travel(self) -> float:
        return math.inf if self.limits is None else self.limits[1] - self.limits[0]


@dataclass(eq=False)
class Body:
    """Links that are fixed to each other. Only the root has no joint."""

    name: str
    joint: Joint | None = None
    parent: "Body | None" = None
    children: list["Body"] = field(default_factory=list)
    visuals: list[Shape] = field(default_factory=list)
    collisions: list[Shape] = field(default_factory=list)
    inertias: list[Inertia] = field(default_factory=list)
    contact_friction: float | None = None

    def family(self) -> Iterator["Body"]:
        """This body and all that it carries, parents first."""
        yield self
        for child in self.children:
            yield from child.family()

    def load(self) -> Inertia:
        """What its joint has to move."""
        return combined([inertia for body in self.family() for inertia in body.inertias])

    @cached_property
    def triangles(self) -> Array:
        """As drawn."""
        return triangles_of(self.visuals)

    def family_triangles(self) -> Array:
        return np.concatenate([body.triangles for body in self.family()])


@dataclass(frozen=True, eq=False)
class Assembly:
    file: Path
    root: Body
    fixed_joints: tuple[str, ...]
    repairs: tuple[str, ...]
    has_collada: bool = False

    def moving(self) -> list[tuple[Joint, Body]]:
        """Every movable joint, with the body that it moves."""
        return [(body.joint, body) for body in self.root.family() if body.joint]
