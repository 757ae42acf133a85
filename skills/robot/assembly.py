"""From a robot file to the one URDF from which model and simulator are built.

In it the root lies on the floor, the tool is fitted, and only arm, lift and fingers can move.
"""

from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import pinocchio as pin

from skills.errors import InputError, Problem
from skills.files.urdf_document import (
    MOVABLE,
    by_name,
    check_tree,
    link_name,
    number,
    spell,
    summarise,
)
from skills.robot import urdf
from skills.robot.coupling import Coupling
from skills.robot.description import Base, RobotDescription, Tool, ToolKind
from skills.robot.drives import Drives
from skills.robot.fingers import Fingers, with_followers
from skills.robot.geometry import UP, Array, clamp
from skills.robot.inertials import add_flywheel, read_inertial, write_inertial
from skills.robot.joint_changes import change_joints
from skills.robot.solids import check_meshes
from skills.robot.tool_fitting import fit_tool
from skills.robot.urdf_check import misfits
from skills.robot.xacro_file import read_robot_urdf

_KEPT = {
    "link": ("inertial", "visual", "collision"),
    "joint": ("parent", "child", "origin", "axis", "limit", "mimic", "safety_controller"),
    "material": ("color",),
}
# A geared motor's inertia grows with its torque. Both bounds are for URDFs with made-up efforts.
_ROTOR_PER_TORQUE, _LIGHTEST_ROTOR, _HEAVIEST_ROTOR = 0.001, 0.01, 0.3  # kg m2 per Nm, kg m2
_ASSUMED_MASS, _ASSUMED_FINGER_MASS, _ASSUMED_RADIUS = 1.0, 0.05, 0.05  # kg, kg, m


@dataclass(frozen=True, eq=False)
class Assembly:
    urdf: Element
    tool: Tool
    sensor: str
    fingers: Fingers
    drives: Drives
    coupling: Coupling
    notes: tuple[str, ...]
    """What had to be assumed."""


def assemble(description: RobotDescription, kind: ToolKind, quarter_turn: bool = False) -> Assembly:
    robot = _read(description, kind)
    change_joints(robot, description)
    if problems := misfits(description, kind, robot):
        raise InputError(*problems)
    coupling = Coupling.of(robot, description.arm.joints)
    driven = [*coupling.names, *filter(None, [description.lift])]
    fingers = with_followers(robot, dict.fromkeys(description.tools[kind].fingers, 0.0))
    _hold_still(robot, {*driven, *fingers}, description.held)
    fitted = fit_tool(robot, description, kind, quarter_turn)
    _stand_on_floor(robot, description.base)
    _spell_out_limits(robot, description, fitted.fingers, coupling)
    notes = _weigh(robot, driven, fitted.fingers.names) + check_meshes(robot, description.urdf)
    drives = _drives(robot, description)
    return Assembly(robot, fitted.tool, fitted.sensor, fitted.fingers, drives, coupling, tuple(notes))


def _read(description: RobotDescription, kind: ToolKind) -> Element:
    """Links, joints and colours only: the rest is for other programs, and some of it trips ours."""
    robot = Element("robot", name="robot")
    arguments = {
        name: str(value).lower() if isinstance(value, bool) else str(value)
        for name, value in description.xacro_args.items()
    }
    for key, path in (("urdf", description.urdf), (f"tools.{kind}.urdf", description.tools[kind].urdf)):
        try:
            parts = [part for part in read_robot_urdf(path, arguments) if part.tag in _KEPT] if path else []
        except InputError as error:
            raise InputError(*(_placed(problem, description, key) for problem in error.problems)) from None
        for part in parts:
            part[:] = [child for child in part if child.tag in _KEPT[part.tag]]
        robot.extend(parts)
    links = by_name(robot, "link")
    root, below = check_tree(robot, links, by_name(robot, "joint"))
    connected = {root, *(link_name(joint, "child") for joints in below.values() for joint in joints)}
    robot[:] = [part for part in robot if part.tag != "link"]
    robot[:0] = [link for name, link in links.items() if name in connected]
    return robot


def _placed(problem: Problem, description: RobotDescription, key: str) -> Problem:
    if problem.line is not None:
        return problem
    return description.problem(key, f"cannot be read: {problem.file}: {problem.cause}", problem.remedy)


def _hold_still(robot: Element, moving: set[str], held: dict[str, float]) -> None:
    others = {name: joint for name, joint in urdf.named(robot, "joint").items() if name not in moving}
    positions = {
        name: clamp(0.0, *urdf.range_of(joint))
        for name, joint in others.items()
        if joint.get("type") in MOVABLE and joint.find("mimic") is None
    }
    positions = with_followers(robot, positions | held)
    for name, joint in others.items():
        urdf.set_origin(joint, urdf.placement(joint, positions.get(name, 0.0)))
        joint.set("type", "fixed")
        joint[:] = [child for child in joint if child.tag in ("parent", "child", "origin")]


def _stand_on_floor(robot: Element, base: Base) -> None:
    if not base.height:
        return
    root, floor = urdf.root_link(robot), Element("link", name="unlatch_floor")
    robot.insert(0, floor)
    mount = urdf.add_joint(robot, "unlatch_floor_mount", "fixed", "unlatch_floor", root)
    urdf.set_origin(mount, urdf.IDENTITY.shifted(base.height * UP))
    for tag in ("visual", "collision") if base.drive == "fixed" else ():
        pedestal = SubElement(floor, tag)
        urdf.set_origin(pedestal, urdf.IDENTITY.shifted(base.height / 2 * UP))
        geometry = SubElement(pedestal, "geometry")
        SubElement(geometry, "cylinder", radius=spell([base.footprint]), length=spell([base.height]))


def _spell_out_limits(
    robot: Element, description: RobotDescription, fingers: Fingers, coupling: Coupling
) -> None:
    """Every joint that moves gets a unit axis and all four limits, and none is continuous."""
    arm = description.arm
    given = {"effort": arm.max_torque, "velocity": arm.max_speed}
    for name, joint in urdf.named(robot, "joint").items():
        if joint.get("type") == "fixed":
            continue
        limits = dict(zip(("lower", "upper"), urdf.range_of(joint), strict=True))
        if name in fingers.names:  # a follower's own limits are often left at anything
            index = fingers.names.index(name)
            limits["lower"], limits["upper"] = sorted((fingers.closed[index], fingers.opened[index]))
        elif name in coupling.followers:  # it goes wherever its leader takes it
            limits = {"lower": -urdf.ENDLESS, "upper": urdf.ENDLESS}
        elif (soft := joint.find("safety_controller")) is not None and limits["upper"] < urdf.ENDLESS:
            lower = max(limits["lower"], number(soft, "soft_lower_limit", -urdf.ENDLESS))
            upper = min(limits["upper"], number(soft, "soft_upper_limit", urdf.ENDLESS))
            if lower < upper:  # Some exporters write zeros for none.
                limits = {"lower": lower, "upper": upper}
        for key, values in given.items():
            if values is not None and name in arm.joints:
                limits[key] = np.full(len(arm.joints), values)[arm.joints.index(name)]
            else:
                limits[key] = number(joint.find("limit"), key)
        urdf.set_child(joint, "axis", xyz=spell(urdf.axis_of(joint)))
        urdf.set_child(joint, "limit", **{key: spell([value]) for key, value in limits.items()})
        joint[:] = [child for child in joint if child.tag not in ("mimic", "safety_controller")]
        if joint.get("type") == "continuous":
            joint.set("type", "revolute")


def _weigh(robot: Element, driven: list[str], fingers: tuple[str, ...]) -> list[str]:
    """Give every link an explicit inertia, and some mass to each moving body that has none."""
    links, joints = urdf.named(robot, "link"), urdf.named(robot, "joint")
    for link in links.values():
        write_inertial(link, read_inertial(link))
    assumed = []
    for name in (*driven, *fingers):
        body = [link_name(joints[name], "child")]
        for joint in urdf.joints_below(robot, body[0]):
            if joint.get("type") == "fixed" and link_name(joint, "parent") in body:
                body.append(link_name(joint, "child"))
        if not any(read_inertial(links[link]).mass for link in body):
            mass = _ASSUMED_FINGER_MASS if name in fingers else _ASSUMED_MASS
            write_inertial(links[body[0]], pin.Inertia.FromSphere(mass, _ASSUMED_RADIUS))
            assumed.append(body[0])
    return summarise("Assumed a mass for links of the robot that have none", assumed)


def _drives(robot: Element, description: RobotDescription) -> Drives:
    """Adds the rotors to the URDF as well."""
    arm, links, joints = description.arm, urdf.named(robot, "link"), urdf.named(robot, "joint")

    def each(values: float | tuple[float, ...] | Array) -> Array:
        return np.full(len(arm.joints), values, dtype=float)

    efforts = np.array([number(joints[name].find("limit"), "effort") for name in arm.joints])
    typical = np.clip(_ROTOR_PER_TORQUE * efforts, _LIGHTEST_ROTOR, _HEAVIEST_ROTOR)
    turns = np.array([joints[name].get("type") != "prismatic" for name in arm.joints])
    rotors = each(typical if arm.rotor_inertia is None else arm.rotor_inertia) * turns
    for name, rotor in zip(arm.joints, rotors, strict=True):
        add_flywheel(links[link_name(joints[name], "child")], urdf.axis_of(joints[name]), rotor)
    return Drives(
        rotors,
        each(arm.friction),
        each(arm.viscous_friction),
        each(arm.static_friction),
        each(arm.stribeck),
        arm.torque_sensors,
    )
