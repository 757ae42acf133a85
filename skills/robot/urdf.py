"""A robot's URDF with its tool fitted: the one document from which model and simulator are built."""

from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from skills.errors import InputError, Problem
from skills.files.text import read_text


def assemble(body: Path, tool: Path | None) -> Element:
    """The body's URDF, with the links and joints of a tool's URDF added."""
    robot = _parse(body)
    if tool is not None:
        robot.extend(_parse(tool))
    return robot


def named(robot: Element, tag: str) -> dict[str, Element]:
    """The links or the joints, by name."""
    return {element.get("name", ""): element for element in robot.findall(tag)}


def link_of(joint: Element, end: str) -> str:
    """The name of a joint's `parent` or `child` link."""
    element = joint.find(end)
    return "" if element is None else element.get("link", "")


def links_beyond(robot: Element, joint_name: str) -> list[str]:
    """Every link that hangs on a joint, nearest first."""
    joints = named(robot, "joint")
    links = [link_of(joints[joint_name], "child")]
    for link in links:
        links.extend(link_of(joint, "child") for joint in joints.values() if link_of(joint, "parent") == link)
    return links


def root_link(robot: Element) -> str:
    children = {link_of(joint, "child") for joint in robot.findall("joint")}
    return next(name for name in named(robot, "link") if name not in children)


def _parse(path: Path) -> Element:
    try:
        return ElementTree.fromstring(read_text(path))
    except ElementTree.ParseError as error:
        line = error.position[0]
        raise InputError(Problem(f"not well-formed XML: {error.msg}", "", str(path), line)) from error
