"""A robot file's `ros` section, checked against the robot: which topics there are and what they carry."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pinocchio as pin

from hw_backend.controllers import controllers_of, misfits
from hw_backend.messages import (
    BaseCommand,
    CameraSample,
    Flag,
    ImageSample,
    JointSample,
    OdometrySample,
    ScanSample,
    StampedBaseCommand,
    WrenchSample,
)
from skills.errors import InputError, Problem, suggest
from skills.robot import urdf
from skills.robot.description import Scanner
from skills.robot.fingers import Fingers
from skills.robot.geometry import Array, Pose
from skills.robot.model import RobotModel
from skills.robot.ros_description import CameraTopics, RangeScanner, RosDescription
from skills.robot.sensing import wrench_transform


@dataclass(frozen=True, eq=False)
class ScannerMount:
    topic: str
    pose: Array
    """On the base: forward, left and heading."""
    upside_down: bool

    @staticmethod
    def of(scanner: Scanner, section: RangeScanner) -> "ScannerMount":
        """A place that the `ros` section gives comes first."""
        x, y = (section if "position" in section.model_fields_set else scanner).position
        yaw_deg = (section if "yaw_deg" in section.model_fields_set else scanner).yaw_deg
        return ScannerMount(section.topic, np.array((x, y, math.radians(yaw_deg))), section.upside_down)


class Wiring:
    """Raises `InputError` where the section does not fit the robot."""

    def __init__(self, model: RobotModel) -> None:
        description, ros = model.description, model.description.ros
        self.model = model
        self.arm = description.arm.joints
        self.lift = (description.lift,) if description.lift else ()
        self.fingers = (ros.gripper.joints or model.tool.fingers) if model.tool.fingers else ()
        self.joints = (*self.arm, *self.lift, *self.fingers)
        self.has_base = description.base.drive != "fixed"
        self.has_wrench = description.wrench == "sensor"
        self.wrench_frame = ros.wrench.frame or urdf.links_beyond(model.urdf, description.sensor)[0]
        parts = {"arm": ros.arm.joints or self.arm, "lift": self.lift, "gripper": self.fingers}
        self.controllers = controllers_of(ros, parts)
        numbered = [RangeScanner(topic=f"/scan_{count}") for count in range(2, len(description.scanners) + 1)]
        sections = zip(description.scanners, (*ros.scans, *numbered), strict=False)
        self.scanners = [ScannerMount.of(*pair) for pair in sections]
        self.cameras = {name: ros.cameras.get(name) or _realsense(name) for name in description.cameras}

        inputs, outputs, pictures = list(self._inputs()), list(self._outputs()), list(self._pictures())
        if problems := [*_shared([topic for topic, _ in inputs + outputs + pictures]), *self._problems()]:
            raise InputError(*problems)
        self.inputs, self.outputs, self.pictures = dict(inputs), dict(outputs), dict(pictures)
        every = model.fingers
        driven = [every.names.index(name) for name in self.fingers]
        self._driven = Fingers(self.fingers, every.closed[driven], every.opened[driven], every.gaps)
        offset = Pose(np.array(ros.wrench.position), pin.rpy.rpyToMatrix(np.radians(ros.wrench.rpy_deg)))
        frame = model.sensor_in_tool().relative(model.link_in_tool(self.wrench_frame) @ offset)
        self.wrench_to_sensor: Array = ros.wrench.sign * wrench_transform(frame)

    @property
    def ros(self) -> RosDescription:
        return self.model.description.ros

    def joint_values(self, position: Array, lift: float, gap: float) -> dict[str, float]:
        """Of every joint that a controller may name."""
        return self.model.urdf_positions(position, lift, gap)

    def finger_positions(self, gap: float) -> Array:
        return self._driven.positions(gap)

    def gap(self, finger_positions: Array) -> float:
        return self._driven.gap(finger_positions)

    def _inputs(self) -> Iterator[tuple[str, type]]:
        ros = self.ros
        for topic in ros.joint_states:
            yield topic, JointSample
        if self.has_wrench:
            yield ros.wrench.topic, WrenchSample
        if self.has_base:
            yield ros.base.odometry, OdometrySample
        for scanner in self.scanners:
            yield scanner.topic, ScanSample
        if ros.emergency_stop:
            yield ros.emergency_stop.topic, Flag

    def _outputs(self) -> Iterator[tuple[str, type]]:
        for controller in self.controllers:
            yield controller.topic, controller.kind
        if self.has_base:
            yield self.ros.base.topic, StampedBaseCommand if self.ros.base.stamped else BaseCommand

    def _pictures(self) -> Iterator[tuple[str, type]]:
        for topics in self.cameras.values():
            yield from (
                (topics.colour, ImageSample),
                (topics.depth, ImageSample),
                (topics.info, CameraSample),
            )

    def _problems(self) -> Iterator[Problem]:
        ros, description = self.ros, self.model.description
        for controller in self.controllers:
            yield from misfits(ros, controller)
        listed, parts = ros.arm.joints or self.arm, self.controllers[0].parts
        others = {*self.lift * ("lift" in parts), *self.fingers * ("gripper" in parts)}
        others |= set(self.model.coupling.followers if ros.arm.mode == "position" else ())
        if sorted(name for name in listed if name not in others) != sorted(self.arm):
            remedy = f"List these once each, in the controller's order: {', '.join(self.arm)}."
            yield Problem("ros.arm.joints are not the arm's joints", remedy)
        for name in self.fingers:
            if name not in self.model.fingers.names:
                cause = f"'{name}' in ros.gripper.joints is not one of the tool's fingers"
                yield Problem(cause, suggest(name, self.model.fingers.names))
        for key, known in (("effort_scale", self.arm), ("cameras", description.cameras)):
            for name in getattr(ros, key).keys() - set(known):
                yield Problem(f"ros.{key} names '{name}', which the robot lacks", suggest(name, known))
        if "scan" in ros.model_fields_set and 0 < len(description.scanners) != len(ros.scans):
            cause = f"The robot has {len(description.scanners)} scanners, and ros.scan {len(ros.scans)}"
            yield Problem(cause, "List a topic for each, in the same order.")
        links = urdf.links_beyond(self.model.urdf, self.arm[-1])
        if self.wrench_frame not in links:
            cause = f"ros.wrench.frame '{self.wrench_frame}' is not a link that moves with the tool"
            way_out = "For a frame that the URDF lacks, give the nearest link, and the name as 'frame_id'."
            yield Problem(cause, f"{suggest(self.wrench_frame, links)} {way_out}")


def _shared(topics: list[str]) -> Iterator[Problem]:
    for topic, uses in Counter(topics).items():
        if uses > 1:
            yield Problem(f"The robot file uses the topic {topic} {uses} times", "Give each part its own.")


def _realsense(name: str) -> CameraTopics:
    prefix = "/camera/" + "".join(c if c.isascii() and c.isalnum() else "_" for c in name).lstrip(
        "0123456789"
    )
    prefix += "_" * prefix.endswith("/")
    return CameraTopics(
        colour=f"{prefix}/color/image_raw",
        depth=f"{prefix}/aligned_depth_to_color/image_raw",
        info=f"{prefix}/color/camera_info",
    )
