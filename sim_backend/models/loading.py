"""From a user's URDF to an assembly: checked, scaled, repaired and welded."""

import math
from collections import deque
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from sim_backend.models.angles import repair_degrees
from sim_backend.models.assembly import Assembly, Body, Joint
from sim_backend.models.inertia import Inertia, read_inertia, repair_inertias, write_inertia
from sim_backend.models.mesh_repairs import drop_unusable_meshes, turn_collada_to_y_up
from skills.files.mesh_paths import collide_as_drawn, resolve_mesh_paths
from skills.files.shapes import extent, mesh_scale, read_shapes, triangles_of
from skills.files.urdf_document import (
    FREE,
    MOVABLE,
    by_name,
    check_tree,
    error_at,
    link_name,
    number,
    numbers,
    origin_of,
    read_urdf,
    spell,
    summarise,
)
from skills.robot.geometry import Array, Pose, clamp, norm, unit

ENDLESS = 1e6
"""Converters from other formats write a range beyond this for none."""
SLIGHT_MIMIC = 0.05
"""A joint that follows another by no more than this factor is a hinge's small pop-out motion."""
STUB_FRACTION = 0.25
"""A collision shape shorter than this much of what is drawn does not stand for it."""


def load_assembly(urdf: Path, scale: float = 1.0, *, y_up_collada: bool = False) -> Assembly:
    robot = read_urdf(urdf)
    links = by_name(robot, "link")
    joints = by_name(robot, "joint")
    root_name, joints_below = check_tree(robot, links, joints)
    repairs = resolve_mesh_paths(robot, urdf)
    _bake_scale(robot, scale)
    _share_materials(robot)
    repairs += drop_unusable_meshes(links)
    repairs += repair_degrees(robot)
    if y_up_collada:
        repairs += turn_collada_to_y_up(links)
    repairs += _repair_collisions(links)
    repairs += _fix_idle_joints(joints)

    root = Body(root_name)
    placed: list[tuple[Element, Pose, Body]] = []
    pending = deque([(root_name, Pose(np.zeros(3), np.eye(3)), root)])
    while pending:
        name, frame, body = pending.popleft()
        placed.append((links[name], frame, body))
        for element in joints_below[name]:
            child_name, child_frame, carrier = link_name(element, "child"), frame @ origin_of(element), body
            if element.get("type") in MOVABLE:
                joint, child_frame = _read_joint(element, child_frame)
                carrier = Body(child_name, joint, body)
                body.children.append(carrier)
            pending.append((child_name, child_frame, carrier))

    repairs += repair_inertias(robot, [link for link, _, body in placed if body is not root])
    for link, frame, body in placed:
        _weld(link, frame, body)
    fixed = tuple(name for name, joint in joints.items() if joint.get("type") not in MOVABLE)
    has_collada = any(mesh.get("filename", "").lower().endswith(".dae") for mesh in robot.iter("mesh"))
    return Assembly(urdf, root, fixed, tuple(repairs), has_collada)


def _bake_scale(robot: Element, scale: float) -> None:
    """Lengths change and masses stay, as with PyBullet's `globalScaling`."""
    if scale == 1:
        return
    lengths = {("origin", "xyz", 3), ("box", "size", 3)}
    lengths |= {(tag, key, 1) for tag in ("cylinder", "capsule", "sphere") for key in ("radius", "length")}
    inertias = [(link, read_inertia(link)) for link in robot.findall("link")]
    # A visual and the collision made from it share elements, which must be scaled once.
    for element in dict.fromkeys(_outside_inertials(robot)):
        if element.tag == "mesh":
            element.set("scale", spell(mesh_scale(element) * scale))
        for tag, key, count in lengths:
            if element.tag.removeprefix("drake:") == tag and key in element.attrib:
                element.set(key, spell(numbers(element, key, [0] * count) * scale))
    for limit in robot.findall("joint[@type='prismatic']/limit"):
        for key in {"lower", "upper"}.intersection(limit.attrib):
            limit.set(key, spell([number(limit, key) * scale]))
    for link, inertia in inertias:
        if inertia:
            write_inertia(link, Inertia(inertia.mass, inertia.centre * scale, inertia.tensor * scale**2))


def _outside_inertials(robot: Element) -> list[Element]:
    paths = ("joint/origin", "link/visual//*", "link/collision//*")
    return [element for path in paths for element in robot.findall(path)]


def _share_materials(robot: Element) -> None:
    """Copy each named colour to the visuals that refer to it."""
    colours = {m.get("name"): colour for m in robot.iter("material") for colour in m.findall("color")}
    for material in robot.findall("link/visual/material"):
        if material.find("color") is None and material.get("name") in colours:
            material.append(colours[material.get("name")])


def _repair_collisions(links: dict[str, Element]) -> list[str]:
    absent: list[str] = []
    stubs: list[str] = []
    for name, link in links.items():
        drawn, solid = (extent(triangles_of(read_shapes(link, tag))).max() for tag in ("visual", "collision"))
        if solid < STUB_FRACTION * drawn:
            collide_as_drawn(link)
            (stubs if solid else absent).append(name)
    return [
        *summarise("Used the drawn shape for links that have no collision shape", absent),
        *summarise("Used the drawn shape where the collision shape is under a quarter of its length", stubs),
    ]


def _fix_idle_joints(joints: dict[str, Element]) -> list[str]:
    free, slight = [], []
    for name, joint in joints.items():
        mimic = joint.find("mimic")
        if joint.get("type") in FREE:
            free.append(name)
        elif joint.get("type") in MOVABLE and abs(number(mimic, "multiplier", 1)) <= SLIGHT_MIMIC:
            slight.append(name)
        else:
            continue
        joint.set("type", "fixed")
    return [
        *summarise("Fixed floating, planar and ball joints", free),
        *summarise("Fixed joints that only follow another by a few percent", slight),
    ]


def _read_joint(element: Element, frame: Pose) -> tuple[Joint, Pose]:
    """The joint, and its child's frame when shut: at zero, or at the limit nearest to zero."""
    name, revolute = element.get("name", ""), element.get("type") != "prismatic"
    axis = numbers(element.find("axis"), "xyz", (1, 0, 0))
    if norm(axis) < 1e-9:
        raise error_at(element, f"Joint '{name}' has an axis of zero length", "Give its direction.")
    axis = unit(axis)
    limit, limits, shut = element.find("limit"), None, 0.0
    if element.get("type") != "continuous" and limit is not None and {"lower", "upper"} & set(limit.attrib):
        lower, upper = sorted(_limit(limit, key) for key in ("lower", "upper"))
        if upper - lower < ENDLESS:
            shut = clamp(0.0, lower, upper)
            limits = (lower - shut, upper - shut)
    dynamics, mimic = element.find("dynamics"), element.find("mimic")
    joint = Joint(
        name=name,
        revolute=revolute,
        point=frame.position,
        axis=frame.rotation @ axis,
        limits=limits,
        damping=max(0.0, number(dynamics, "damping")),
        friction=max(0.0, number(dynamics, "friction")),
        follows=None if mimic is None else mimic.get("joint"),
        element=element,
    )
    motion = Pose(np.zeros(3), _rotation_about(axis, shut)) if revolute else Pose(axis * shut, np.eye(3))
    return joint, frame @ motion


def _limit(limit: Element, key: str) -> float:
    text = limit.get(key, "").strip().lower()
    return float(text) if text in ("inf", "+inf", "-inf") else number(limit, key)


def _rotation_about(axis: Array, angle: float) -> Array:
    """Rodrigues' formula."""
    skew = np.cross(np.eye(3), axis)
    return np.eye(3) + math.sin(angle) * skew + (1 - math.cos(angle)) * skew @ skew


def _weld(link: Element, frame: Pose, body: Body) -> None:
    collisions = [shape.moved(frame) for shape in read_shapes(link, "collision")]
    body.collisions += collisions
    body.visuals += [shape.moved(frame) for shape in read_shapes(link, "visual")] or collisions
    if body.joint and (inertia := read_inertia(link)):
        body.inertias.append(inertia.moved(frame))
    if (friction := link.find("contact/lateral_friction")) is not None:
        known = math.inf if body.contact_friction is None else body.contact_friction
        body.contact_friction = min(known, number(friction, "value"))
