"""A robot file's `ros` section, checked against the robot: which topics there are and what they carry."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hw_backend.messages import (
    BaseCommand,
    Flag,
    JointCommand,
    JointSample,
    OdometrySample,
    ScanSample,
    StampedBaseCommand,
    WrenchSample,
)
from skills.errors import InputError, Problem, suggest
from skills.robot import urdf
from skills.robot.fingers import Fingers
from skills.robot.geometry import Array
from skills.robot.model import RobotModel
from skills.robot.sensing import wrench_transform


class Wiring:
    """Raises `InputError` where the section does not fit the robot."""

    def __init__(self, model: RobotModel) -> None:
        description = model.description
        self.model, self.ros = model, description.ros
        self.arm = description.arm.joints
        self.lift = (description.lift,) if description.lift else ()
        self.fingers = (self.ros.gripper.joints or model.tool.fingers) if model.tool.fingers else ()
        self.joints = (*self.arm, *self.lift, *self.fingers)
        self.has_base = description.base.drive != "fixed"
        self.wrench_frame = self.ros.wrench.frame or urdf.links_beyond(model.urdf, description.sensor)[0]

        inputs, outputs = list(self._inputs()), list(self._outputs())
        if problems := list(self._problems([topic for topic, _ in inputs + outputs])):
            raise InputError(*problems)
        self.inputs, self.outputs = dict(inputs), dict(outputs)
        every = model.fingers
        driven = [every.names.index(name) for name in self.fingers]
        self._driven = Fingers(self.fingers, every.closed[driven], every.opened[driven], every.gaps)
        self.arm_order = [self.arm.index(name) for name in self.ros.arm.joints or self.arm]
        """For each value that the arm's controller takes, the index of its joint."""
        frame = model.sensor_in_tool().relative(model.link_in_tool(self.wrench_frame))
        self.wrench_to_sensor: Array = self.ros.wrench.sign * wrench_transform(frame)

    def finger_positions(self, gap: float) -> Array:
        return self._driven.positions(gap)

    def gap(self, finger_positions: Array) -> float:
        return self._driven.gap(finger_positions)

    def _inputs(self) -> Iterator[tuple[str, type]]:
        ros = self.ros
        for topic in ros.joint_states:
            yield topic, JointSample
        yield ros.wrench.topic, WrenchSample
        if self.has_base:
            yield ros.base.odometry, OdometrySample
        if self.model.description.scanner:
            yield ros.scan.topic, ScanSample
        if ros.emergency_stop:
            yield ros.emergency_stop.topic, Flag

    def _outputs(self) -> Iterator[tuple[str, type]]:
        ros = self.ros
        yield ros.arm.topic, JointCommand
        if self.lift:
            yield ros.lift.topic, JointCommand
        if self.fingers:
            yield ros.gripper.topic, JointCommand
        if self.has_base:
            yield ros.base.topic, StampedBaseCommand if ros.base.stamped else BaseCommand

    def _problems(self, topics: Sequence[str]) -> Iterator[Problem]:
        for topic, uses in Counter(topics).items():
            if uses > 1:
                yield Problem(
                    f"The robot file uses the topic {topic} {uses} times", "Give each part its own."
                )
        if sorted(self.ros.arm.joints or self.arm) != sorted(self.arm):
            remedy = f"List these once each, in the controller's order: {', '.join(self.arm)}."
            yield Problem("ros.arm.joints are not the arm's joints", remedy)
        for name in self.fingers:
            if name not in self.model.fingers.names:
                cause = f"'{name}' in ros.gripper.joints is not one of the tool's fingers"
                yield Problem(cause, suggest(name, self.model.fingers.names))
        links = urdf.links_beyond(self.model.urdf, self.arm[-1])
        if self.wrench_frame not in links:
            cause = f"ros.wrench.frame '{self.wrench_frame}' is not a link that moves with the tool"
            yield Problem(cause, suggest(self.wrench_frame, links))
