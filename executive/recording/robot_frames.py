"""The robot's description and transforms, from which Foxglove and RViz draw it."""

import math
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

import numpy as np
import pinocchio as pin

from executive.recording.cdr import Layout, encode_string
from executive.recording.topics import Message, Topic
from skills.files.urdf_document import link_name, origin_of
from skills.robot import urdf
from skills.robot.model import RobotModel


def moving_joints(model: RobotModel) -> list[str]:
    """By their names in the URDF: the arm's, the lift, and then the rest."""
    first = [*model.description.arm.joints, *filter(None, [model.description.lift])]
    joints = urdf.named(model.urdf, "joint")
    return first + [name for name in joints if joints[name].get("type") != "fixed" and name not in first]


class RobotFrames:
    """Each joint's transform is linear in its position, or in the sine and cosine of half of it."""

    def __init__(self, model: RobotModel) -> None:
        self._model, joints = model, urdf.named(model.urdf, "joint")
        moving = [joints[name] for name in moving_joints(model)]
        self._layout = _layout([("odom", urdf.root_link(model.urdf)), *map(_ends, moving)])
        origins, axes = [origin_of(joint) for joint in moving], [urdf.axis_of(joint) for joint in moving]
        self._turns = [joint.get("type") != "prismatic" for joint in moving]
        terms = np.zeros((len(moving), 7, 3))
        for own, origin, axis, turns in zip(terms, origins, axes, self._turns, strict=True):
            rotation = pin.Quaternion(origin.rotation)
            own[:3, 0], own[3:, 1] = origin.position, rotation.coeffs()
            if turns:
                own[3:, 2] = (rotation * pin.Quaternion(0.0, *axis)).coeffs()
            else:
                own[:3, 2] = origin.rotation @ axis
        self._matrix = np.zeros((7 + 7 * len(moving), 7 + 3 * len(moving)))
        """From the base's pose and three terms for each joint to the numbers of a message."""
        self._matrix[:7, :7] = np.eye(7)
        for index, own in enumerate(terms):
            self._matrix[7 + 7 * index :, 7 + 3 * index :][:7, :3] = own

    def unchanging(self, now: int) -> list[Message]:
        fixed = [joint for joint in self._model.urdf.findall("joint") if joint.get("type") == "fixed"]
        poses = [origin_of(joint) for joint in fixed]
        values = [
            value for pose in poses for value in (*pose.position, *pin.Quaternion(pose.rotation).coeffs())
        ]
        return [
            Message(Topic.DESCRIPTION, now, encode_string(_description(self._model))),
            Message(Topic.FIXED_FRAMES, now, _layout(list(map(_ends, fixed))).encode(now, values)),
        ]

    def moving(self, now: int, base_pose: Sequence[float], positions: Sequence[float]) -> Message:
        terms = list(base_pose)
        for position, turns in zip(positions, self._turns, strict=True):
            terms += (1, math.cos(position / 2), math.sin(position / 2)) if turns else (1, 1, position)
        return Message(Topic.FRAMES, now, self._layout.encode(now, self._matrix.dot(terms)))


def _description(model: RobotModel) -> str:
    """With the tool fitted. A viewer finds a mesh by package:// or file://, not by a relative path."""
    robot, folder = deepcopy(model.urdf), model.description.urdf.parent
    for mesh in robot.iter("mesh"):
        if "://" not in (name := mesh.get("filename", "")):
            mesh.set("filename", Path(folder, name).absolute().as_uri())
    return tostring(robot, encoding="unicode")


def _ends(joint: Element) -> tuple[str, str]:
    return link_name(joint, "parent"), link_name(joint, "child")


def _layout(ends: list[tuple[str, str]]) -> Layout:
    transforms = [{"header": {"frame_id": parent}, "child_frame_id": child} for parent, child in ends]
    return Layout(Topic.FRAMES.message_type, transforms=transforms)
