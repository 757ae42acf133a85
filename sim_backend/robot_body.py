"""The robot's URDF as PyBullet needs it: meshes that it can read, few links, and joints for wheels."""

from functools import lru_cache
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import pinocchio as pin
import scipy

from sim_backend.engine import Body, Engine
from skills.files.mesh_files import write_named_by_content, write_stl
from skills.files.mesh_paths import resolve_mesh_paths
from skills.files.shapes import read_shapes
from skills.files.urdf_document import copied, link_name, numbers, origin_of, spell
from skills.robot import urdf
from skills.robot.geometry import Array
from skills.robot.inertials import read_inertial, write_inertial
from skills.robot.model import RobotModel

PLANAR_JOINTS = ("planar_x", "planar_y", "planar_heading")

_LEAST_MASS = 0.001  # kg; Bullet drops the inertia of a link that has no mass
_DRUM_RADIUS = 0.1  # m
_UNCOLOURED = (0.8, 0.8, 0.82, 1.0)


def load_robot(
    engine: Engine, model: RobotModel, folder: Path, mass_error: float = 0.0, seed: int = 0
) -> Body:
    """The robot on three planar joints, which stand for its wheels."""
    return engine.load(write_robot(model, folder, mass_error, seed), urdf.IDENTITY)


def write_robot(model: RobotModel, folder: Path, mass_error: float = 0.0, seed: int = 0) -> Path:
    """Raises `InputError` for geometry that is missing or cannot be read."""
    robot = copied(model.urdf)
    if mass_error or model.description.mass_spread:
        _misweigh(robot, model, mass_error, seed)
    _colour_in_place(robot)
    for link in robot.findall("link"):
        _convert_meshes(link, Path(getattr(link, "file", model.description.urdf)), folder)
    _merge_fixed_links(robot, {model.description.sensor, urdf.chain_to(robot, model.tool.frame)[-1]})
    _put_on_planar_joints(robot)
    indent(robot)  # PyBullet misreads very long lines.
    return write_named_by_content(tostring(robot, encoding="utf-8"), folder, ".urdf")


def _misweigh(robot: Element, model: RobotModel, mass_error: float, seed: int) -> None:
    """No link has quite the mass of its drawing."""
    links, spread = urdf.named(robot, "link"), model.description.mass_spread
    random = np.random.default_rng([seed, *b"masses"])
    for name in urdf.links_beyond(robot, model.description.arm.joints[0]):
        own, scale = read_inertial(links[name]), (1 + mass_error) * (1 + random.uniform(-spread, spread))
        write_inertial(links[name], pin.Inertia(scale * own.mass, own.lever, scale * own.inertia))


def _colour_in_place(robot: Element) -> None:
    colours = {
        material.get("name"): material.find("color") for material in robot.iterfind(".//material[color]")
    }
    for visual in robot.findall("link/visual"):
        material, colour = visual.find("material"), visual.find("material/color")
        if material is not None and colour is None:
            colour = colours.get(material.get("name"))
        rgba = spell(numbers(colour, "rgba", _UNCOLOURED))
        urdf.set_child(visual, "material", name=rgba)
        SubElement(visual[-1], "color", rgba=rgba)
    robot[:] = [part for part in robot if part.tag != "material"]


def _convert_meshes(link: Element, source: Path, folder: Path) -> None:
    """A mesh collides as the convex hull of each of its objects."""
    if link.find("*/geometry/mesh") is not None:
        alone = Element("robot")
        alone.append(link)
        resolve_mesh_paths(alone, source)
    for tag in ("visual", "collision"):
        for holder in link.findall(tag):
            link.remove(holder)
            alone = Element("link")
            alone.append(holder)
            for shape in read_shapes(alone, tag):
                # PyBullet draws a cylinder with few facets and blends them, so a wide one looks like a ball.
                is_drum = tag == "visual" and shape.kind == "cylinder" and shape.size[0] > _DRUM_RADIUS
                if shape.kind != "mesh" and not is_drum:
                    link.append(copied(holder))
                    continue
                for part in [shape.local_triangles()] if tag == "visual" else map(_hull, shape.objects):
                    link.append(converted := copied(holder))
                    urdf.set_child(converted, "geometry")
                    SubElement(converted[-1], "mesh", filename=write_stl(part, folder).name)


def _hull(triangles: Array) -> Array:
    return _hull_of(np.asarray(triangles, float).tobytes())


@lru_cache(maxsize=256)
def _hull_of(triangles: bytes) -> Array:
    """A robot is written out once to check it, and again for every run."""
    points = np.frombuffer(triangles).reshape(-1, 3)
    try:
        return points[scipy.spatial.ConvexHull(points).simplices]
    except scipy.spatial.QhullError:  # It is flat.
        return points.reshape(-1, 3, 3)


def _merge_fixed_links(robot: Element, kept_joints: set[str]) -> None:
    """Bullet spends time on every link in every step, and cannot report on more than 128."""
    links = urdf.named(robot, "link")
    for joint in reversed(urdf.joints_below(robot, urdf.root_link(robot))):
        parent, child = links[link_name(joint, "parent")], links[link_name(joint, "child")]
        if joint.get("type") != "fixed":
            inertia = read_inertial(child)
            write_inertial(child, pin.Inertia(max(inertia.mass, _LEAST_MASS), inertia.lever, inertia.inertia))
        elif joint.get("name") not in kept_joints:
            frame = origin_of(joint)
            write_inertial(parent, read_inertial(parent) + read_inertial(child, frame))
            shapes = [part for part in child if part.tag != "inertial"]
            carried = [j for j in robot.findall("joint") if link_name(j, "parent") == child.get("name")]
            for part in (*shapes, *carried):
                urdf.set_origin(part, frame @ origin_of(part))
            for part in carried:
                urdf.set_child(part, "parent", link=parent.attrib["name"])
            parent.extend(shapes)
            robot.remove(joint)
            robot.remove(child)


def _put_on_planar_joints(robot: Element) -> None:
    links, joints = urdf.named(robot, "link"), urdf.joints_below(robot, root := urdf.root_link(robot))
    # PyBullet numbers links in the order of the file, and needs each parent before its children.
    robot[:] = [links[root], *(links[link_name(joint, "child")] for joint in joints), *joints]
    if not read_inertial(links[root]).mass:
        write_inertial(links[root], pin.Inertia.FromSphere(1.0, 0.5))
    names = ["planar_origin", "planar_slider_x", "planar_slider_y", root]
    for index, kind in enumerate(("prismatic", "prismatic", "continuous")):
        robot.insert(index, link := Element("link", name=names[index]))
        write_inertial(link, pin.Inertia.FromSphere(1.0, 0.5))
        joint = urdf.add_joint(robot, PLANAR_JOINTS[index], kind, names[index], names[index + 1])
        SubElement(joint, "axis", xyz=spell(np.eye(3)[index]))
        # Bullet takes a lower limit above the upper one as no limit.
        SubElement(joint, "limit", lower="1", upper="-1", effort="0", velocity="10")
