"""Puts a tool on a robot's URDF, with a link at the tool point whose axes are ours."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from skills.errors import InputError
from skills.files.urdf_document import link_name, read_urdf
from skills.robot import urdf
from skills.robot.description import SHIPPED_FOLDER, Axis, RobotDescription, Tool, ToolKind
from skills.robot.fingers import NO_FINGERS, Fingers, Linkage
from skills.robot.geometry import Array, Pose, across, cross, norm, unit

_SHIPPED_TIPS = {"hook": 0.012, "gripper": 0.02}  # m
_SHIPPED_FINGERS = {"hook": (), "gripper": ("upper_finger", "lower_finger")}
_NARROWEST_GRIPPER = 0.02  # m


@dataclass(frozen=True)
class Fitted:
    tool: Tool
    """As if it were the robot's own, with a `frame` that needs no turning."""
    sensor: str
    fingers: Fingers


def fit_tool(robot: Element, description: RobotDescription, kind: ToolKind, quarter_turn: bool) -> Fitted:
    """Changes the URDF in place. A quarter turn applies to a mounted tool only."""
    tool, sensor = description.tools[kind], description.sensor
    link = tool.frame or tool.mount
    seat = _seat(robot, description, kind)
    if tool.mount:
        if quarter_turn:
            seat = Pose(seat.position, seat.rotation[:, (0, 2, 1)] * (1, -1, 1))
        tool, sensor = _mount_shipped(robot, tool, kind, seat)
    else:
        frame = link
        if seat.position.any() or not np.allclose(seat.rotation, np.eye(3)):
            frame = _add_frame(robot, "tool_point", link, seat)
        tool = tool.model_copy(update={"frame": frame, "forward": "x", "across": "z", "offset": 0.0})
        sensor = sensor or _insert_sensor(robot, description)
    if not tool.fingers:
        return Fitted(tool, sensor, NO_FINGERS)
    point = urdf.link_poses(robot)[tool.frame]
    fingers = Linkage(robot, tool.fingers, point).fingers(point.rotation[:, 2])
    if fingers.max_gap < _NARROWEST_GRIPPER or (np.diff(fingers.gaps) <= 0).any():
        cause = f"do not open steadily to {1000 * _NARROWEST_GRIPPER:.0f} mm or more"
        remedy = "Check the joints' limits, and that 'forward' and 'across' are right."
        raise InputError(description.problem(f"tools.{kind}.fingers", cause, remedy))
    return Fitted(tool, sensor, fingers)


def _seat(robot: Element, description: RobotDescription, kind: ToolKind) -> Pose:
    """Our axes at the tool point or the mounting face, in the link that the file names."""
    tool, poses = description.tools[kind], urdf.link_poses(robot)
    link = poses[tool.frame or tool.mount]
    forward = _vector(tool.forward) if tool.forward else _outward(robot, description, poses, link)
    point = Pose(tool.offset * forward, np.eye(3))
    if tool.across:
        sideways = _vector(tool.across)
    elif tool.fingers:
        pointing = link @ Pose(point.position, np.column_stack((forward,) * 3))
        sideways = Linkage(robot, tool.fingers, pointing).closing_axis() @ link.rotation
        sideways *= np.sign(sideways[np.abs(sideways).argmax()])
    else:
        sideways = _vector("x" if forward[2] else "z")
    if norm(across(sideways, forward)) < 0.5:
        cause = "has no direction across the tool" + (" in which the fingers move" if tool.fingers else "")
        raise InputError(description.problem(f"tools.{kind}", cause, "Give 'forward' and 'across'."))
    sideways = unit(across(sideways, forward))
    return Pose(point.position, np.column_stack((forward, cross(sideways, forward), sideways)))


def _outward(robot: Element, description: RobotDescription, poses: dict[str, Pose], link: Pose) -> Array:
    """The link's axis that points most nearly away from the last joint that is not at the link itself."""
    joints = urdf.named(robot, "joint")
    for name in reversed(description.arm.joints):
        away = -link.relative(poses[link_name(joints[name], "child")]).position
        if norm(away) > 0.01:
            nearest = np.abs(away).argmax()
            return np.eye(3)[nearest] * np.sign(away[nearest])
    return _vector("x")


def _vector(axis: Axis) -> Array:
    return np.eye(3)["xyz".index(axis[-1])] * (-1 if axis.startswith("-") else 1)


def _mount_shipped(robot: Element, tool: Tool, kind: ToolKind, seat: Pose) -> tuple[Tool, str]:
    parts = read_urdf(SHIPPED_FOLDER / f"{kind}.urdf")
    names = {
        part.attrib["name"]: _unused(robot, part.attrib["name"]) for part in parts if part.tag != "material"
    }
    sensor = urdf.named(parts, "joint")["wrist_sensor"]
    for element in (*parts.findall("link"), *parts.findall("joint"), *parts.findall("joint/*[@link]")):
        key = "name" if "name" in element.attrib else "link"
        element.set(key, names.get(element.attrib[key], tool.mount))
    urdf.set_origin(sensor, seat @ urdf.placement(sensor))
    robot.extend(parts)
    fingers = tuple(names[finger] for finger in _SHIPPED_FINGERS[kind])
    fitted = Tool(frame=names["tool_point"], tip=_SHIPPED_TIPS[kind], fingers=fingers, force=tool.force)
    return fitted, sensor.attrib["name"]


def _insert_sensor(robot: Element, description: RobotDescription) -> str:
    """Between the arm's last joint and its link, so that it feels whatever the hand touches."""
    joint, flange = urdf.named(robot, "joint")[description.arm.joints[-1]], _unused(robot, "flange")
    hand = link_name(joint, "child")
    SubElement(robot, "link", name=flange)
    urdf.set_child(joint, "child", link=flange)
    return urdf.add_joint(robot, _unused(robot, "wrist_sensor"), "fixed", flange, hand).attrib["name"]


def _add_frame(robot: Element, name: str, parent: str, pose: Pose) -> str:
    name = _unused(robot, name)
    SubElement(robot, "link", name=name)
    urdf.set_origin(urdf.add_joint(robot, _unused(robot, f"{name}_mount"), "fixed", parent, name), pose)
    return name


def _unused(robot: Element, name: str) -> str:
    while any(element.get("name") == name and element.tag != "material" for element in robot):
        name += "_"
    return name
