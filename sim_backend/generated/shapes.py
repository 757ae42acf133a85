"""Boxes and cylinders, and the URDF that they make up."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias
from xml.etree.ElementTree import Element, ElementTree, SubElement

Triple: TypeAlias = tuple[float, float, float]
Span: TypeAlias = tuple[float, float]
Colour: TypeAlias = tuple[float, float, float]

WOOD: Colour = (0.78, 0.6, 0.4)
PAINT: Colour = (0.88, 0.87, 0.83)
TRIM: Colour = (0.55, 0.42, 0.3)
METAL: Colour = (0.25, 0.26, 0.3)

_CYLINDER_RPY = {"x": (0, math.pi / 2, 0), "y": (math.pi / 2, 0, 0), "z": (0, 0, 0)}


@dataclass(frozen=True)
class Shape:
    """A solid, placed in the model's root frame with the mechanism closed."""

    centre: Triple
    rpy: tuple[float, ...]
    tag: str
    dimensions: dict[str, str]
    colour: Colour


def box(x: Span, y: Span, z: Span, colour: Colour) -> Shape:
    """A box between two bounds on each axis, in either order."""
    size = _text(abs(span[1] - span[0]) for span in (x, y, z))
    return Shape((sum(x) / 2, sum(y) / 2, sum(z) / 2), (0, 0, 0), "box", {"size": size}, colour)


def cylinder(centre: Triple, axis: Literal["x", "y", "z"], radius: float, length: float) -> Shape:
    return Shape(
        centre, _CYLINDER_RPY[axis], "cylinder", {"radius": str(radius), "length": str(length)}, METAL
    )


@dataclass(frozen=True)
class Joint:
    name: str
    kind: Literal["revolute", "prismatic"]
    origin: Triple
    axis: Triple
    limits: Span


@dataclass(frozen=True)
class Inertia:
    mass: float
    centre: Triple
    moments: Triple

    @staticmethod
    def of_box(mass: float, centre: Triple, size: Triple) -> "Inertia":
        x, y, z = (mass * side**2 / 12 for side in size)
        return Inertia(mass, centre, (y + z, x + z, x + y))


class Assembly:
    """A URDF under construction. Every link's axes are parallel to the root's when closed."""

    ROOT = "fixture"

    def __init__(self, fixed_shapes: Iterable[Shape]) -> None:
        self._robot = Element("robot", name="mechanism")
        self._origins: dict[str, Triple] = {self.ROOT: (0, 0, 0)}
        self._add_link(self.ROOT, fixed_shapes, Inertia(0, (0, 0, 0), (0, 0, 0)))

    def attach(self, link: str, parent: str, joint: Joint, shapes: Iterable[Shape], inertia: Inertia) -> None:
        self._origins[link] = joint.origin
        self._add_link(link, shapes, inertia)
        element = SubElement(self._robot, "joint", name=joint.name, type=joint.kind)
        SubElement(element, "parent", link=parent)
        SubElement(element, "child", link=link)
        SubElement(element, "origin", xyz=self._within(parent, joint.origin))
        SubElement(element, "axis", xyz=_text(joint.axis))
        lower, upper = map(str, joint.limits)
        SubElement(element, "limit", lower=lower, upper=upper, effort="1000", velocity="10")

    def write(self, path: Path) -> Path:
        ElementTree(self._robot).write(path, encoding="unicode")
        return path

    def _add_link(self, name: str, shapes: Iterable[Shape], inertia: Inertia) -> None:
        link = SubElement(self._robot, "link", name=name)
        inertial = SubElement(link, "inertial")
        SubElement(inertial, "origin", xyz=self._within(name, inertia.centre))
        SubElement(inertial, "mass", value=str(inertia.mass))
        ixx, iyy, izz = map(str, inertia.moments)
        SubElement(inertial, "inertia", ixx=ixx, iyy=iyy, izz=izz, ixy="0", ixz="0", iyz="0")
        for shape in shapes:
            for role in ("visual", "collision"):
                element = SubElement(link, role)
                SubElement(element, "origin", xyz=self._within(name, shape.centre), rpy=_text(shape.rpy))
                SubElement(SubElement(element, "geometry"), shape.tag, shape.dimensions)
                if role == "visual":
                    material = SubElement(element, "material", name=_text(shape.colour))
                    SubElement(material, "color", rgba=_text((*shape.colour, 1)))

    def _within(self, link: str, point: Triple) -> str:
        return _text(value - origin for value, origin in zip(point, self._origins[link], strict=True))


def _text(numbers: Iterable[float]) -> str:
    return " ".join(f"{number:.6g}" for number in numbers)
