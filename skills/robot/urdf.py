"""Questions about a URDF's tree of links and joints, and small changes to it."""

import math
from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import pinocchio as pin

from skills.files.urdf_document import (
    error_at,
    link_name,
    number,
    numbers,
    origin_of,
    rpy_from_rotation,
    spell,
)
from skills.robot.geometry import Array, Pose, norm, unit

ENDLESS = 1000.0
"""The limit of a joint that has none (rad)."""
IDENTITY = Pose(np.zeros(3), np.eye(3))


def named(robot: Element, tag: str) -> dict[str, Element]:
    """The links or the joints, by name."""
    return {element.get("name", ""): element for element in robot.findall(tag)}


def root_link(robot: Element) -> str:
    children = {link_name(joint, "child") for joint in robot.findall("joint")}
    return next(name for name in named(robot, "link") if name not in children)


def joints_below(robot: Element, link: str) -> list[Element]:
    """Every joint that hangs on a link, each after the one that carries it."""
    by_parent: dict[str, list[Element]] = {}
    for joint in robot.findall("joint"):
        by_parent.setdefault(link_name(joint, "parent"), []).append(joint)
    found = list(by_parent.get(link, ()))
    for joint in found:
        found += by_parent.get(link_name(joint, "child"), ())
    return found


def links_beyond(robot: Element, joint_name: str) -> list[str]:
    """Every link that hangs on a joint, nearest first."""
    first = link_name(named(robot, "joint")[joint_name], "child")
    return [first, *(link_name(joint, "child") for joint in joints_below(robot, first))]


def chain_to(robot: Element, link: str) -> list[str]:
    """The joints from the root to a link."""
    above = {link_name(joint, "child"): joint for joint in robot.findall("joint")}
    chain = []
    while link in above:
        chain.append(above[link].attrib["name"])
        link = link_name(above[link], "parent")
    return chain[::-1]


def axis_of(joint: Element) -> Array:
    axis = numbers(joint.find("axis"), "xyz", (1, 0, 0))
    if norm(axis) < 1e-9:
        raise error_at(
            joint, f"Joint '{joint.get('name')}' has an axis of zero length", "Give its direction."
        )
    return unit(axis)


def range_of(joint: Element) -> tuple[float, float]:
    limit = joint.find("limit")
    if joint.get("type") == "continuous" or limit is None or not {"lower", "upper"} & set(limit.attrib):
        return -ENDLESS, ENDLESS
    lower, upper = (
        math.copysign(ENDLESS, float(text)) if text.lower().lstrip("+-") == "inf" else number(limit, key)
        for key, text in ((key, limit.get(key, "").strip()) for key in ("lower", "upper"))
    )
    # A lower limit above the upper one is PyBullet's way of saying "none".
    return (max(lower, -ENDLESS), min(upper, ENDLESS)) if lower <= upper else (-ENDLESS, ENDLESS)


def placement(joint: Element, position: float = 0.0) -> Pose:
    """A joint's child in its parent."""
    if position == 0:
        return origin_of(joint)
    motion = position * axis_of(joint)
    slides = joint.get("type") == "prismatic"
    return origin_of(joint) @ (IDENTITY.shifted(motion) if slides else Pose(np.zeros(3), pin.exp3(motion)))


def link_poses(robot: Element, positions: Mapping[str, float] | None = None) -> dict[str, Pose]:
    """Every link in the root's frame, with the joints that are not given at zero."""
    root = root_link(robot)
    poses = {root: IDENTITY}
    for joint in joints_below(robot, root):
        moved = placement(joint, (positions or {}).get(joint.attrib["name"], 0.0))
        poses[link_name(joint, "child")] = poses[link_name(joint, "parent")] @ moved
    return poses


def set_child(element: Element, tag: str, **attributes: str) -> None:
    """Give an element one child of a tag, in place of any that it has."""
    for old in element.findall(tag):
        element.remove(old)
    SubElement(element, tag, attributes)


def set_origin(element: Element, pose: Pose) -> None:
    set_child(element, "origin", xyz=spell(pose.position), rpy=spell(rpy_from_rotation(pose.rotation)))


def add_joint(robot: Element, name: str, kind: str, parent: str, child: str) -> Element:
    joint = SubElement(robot, "joint", name=name, type=kind)
    SubElement(joint, "parent", link=parent)
    SubElement(joint, "child", link=child)
    return joint
