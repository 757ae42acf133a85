"""Writing rigid bodies as a URDF that PyBullet loads without surprises."""

from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from sim_backend.models.assembly import Joint
from sim_backend.models.inertia import Inertia, write_inertia
from skills.files.mesh_files import write_named_by_content, write_stl
from skills.files.shapes import Shape
from skills.files.urdf_document import rpy_from_rotation, spell
from skills.robot.geometry import Array

STATIC_COLOUR = (0.72, 0.72, 0.7, 1.0)
MOVING_COLOUR = (0.8, 0.68, 0.5, 1.0)
GRIPPIEST = 1.0
"""The largest coefficient of contact friction that is taken from a file."""


class UrdfWriter:
    """Takes everything in the root frame. Each link's frame is the root's, shifted to its joint."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._robot = Element("robot", name="mechanism")
        self._links: dict[str, tuple[Element, Array]] = {}

    def add_root(self, name: str) -> None:
        self._add_link(name, np.zeros(3), Inertia(0.0, np.zeros(3), np.zeros((3, 3))))

    def add_moving(self, name: str, parent: str, joint: Joint, inertia: Inertia) -> None:
        self._add_link(name, joint.point, inertia)
        kind = "prismatic" if not joint.revolute else "revolute" if joint.limits else "continuous"
        element = SubElement(self._robot, "joint", name=joint.name, type=kind)
        SubElement(element, "parent", link=parent)
        SubElement(element, "child", link=name)
        SubElement(element, "origin", xyz=spell(joint.point - self._links[parent][1]))
        SubElement(element, "axis", xyz=spell(joint.axis))
        SubElement(element, "dynamics", damping=spell([joint.damping]))
        lower, upper = joint.limits or (0.0, -1.0)  # PyBullet's way of saying "none"
        SubElement(element, "limit", lower=spell([lower]), upper=spell([upper]), effort="0", velocity="100")

    def add_visuals(self, link: str, shapes: Iterable[Shape], *, moving: bool) -> None:
        for shape in shapes:
            colour = spell(shape.colour or (MOVING_COLOUR if moving else STATIC_COLOUR))
            material = SubElement(self._add_shape(link, "visual", shape), "material", name=colour)
            SubElement(material, "color", rgba=colour)

    def add_collisions(self, link: str, shapes: Iterable[Shape], *, concave: bool = False) -> None:
        for shape in shapes:
            collision = self._add_shape(link, "collision", shape)
            if concave:
                collision.set("concave", "yes")

    def set_contact_friction(self, link: str, friction: float) -> None:
        contact = SubElement(self._links[link][0], "contact")
        SubElement(contact, "lateral_friction", value=spell([min(friction, GRIPPIEST)]))

    def write(self) -> Path:
        indent(self._robot)
        return write_named_by_content(tostring(self._robot, encoding="utf-8"), self._folder, ".urdf")

    def _add_link(self, name: str, origin: Array, inertia: Inertia) -> None:
        link = SubElement(self._robot, "link", name=name)
        centre = inertia.centre - origin
        write_inertia(link, Inertia(inertia.mass, centre, inertia.tensor))
        self._links[name] = (link, origin)

    def _add_shape(self, link: str, tag: str, shape: Shape) -> Element:
        element, origin = self._links[link]
        holder = SubElement(element, tag)
        rpy = rpy_from_rotation(shape.pose.rotation)
        SubElement(holder, "origin", xyz=spell(shape.pose.position - origin), rpy=spell(rpy))
        if shape.kind == "mesh":
            attributes = {"filename": write_stl(shape.local_triangles(), self._folder).name}
        elif shape.kind == "box":
            attributes = {"size": spell(shape.size)}
        else:
            attributes = {
                key: spell([size]) for key, size in zip(("radius", "length"), shape.size, strict=False)
            }
        SubElement(SubElement(holder, "geometry"), shape.kind, attributes)
        return holder
