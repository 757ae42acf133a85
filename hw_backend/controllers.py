"""The robot's joint controllers: which joints each one has, and the messages that it takes."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from hw_backend.link import Link
from hw_backend.messages import (
    GripperGoal,
    JointCommand,
    Message,
    ParallelGripperGoal,
    Trajectory,
    TrajectoryGoal,
)
from skills.errors import Problem
from skills.robot.geometry import Array
from skills.robot.ros_description import RosDescription

KINDS: dict[str, type] = {
    "forward": JointCommand,
    "trajectory": Trajectory,
    "trajectory_action": TrajectoryGoal,
    "gripper_action": GripperGoal,
    "parallel_gripper_action": ParallelGripperGoal,
}
_SLOW_DRIVES_RATE, _ARM_GOAL_RATE, _SLOW_GOAL_RATE = 100.0, 50.0, 10.0  # Hz
_REMINDER = 1.0  # s after which an unchanged goal is sent again, in case it was refused
_EARLY = 0.001  # s by which a message may come before its time


@dataclass(frozen=True)
class Controller:
    topic: str
    kind: type
    """Of its messages."""
    parts: tuple[str, ...]
    """Some of arm, lift and gripper."""
    joints: tuple[str, ...]
    """By their names in the URDF, in the controller's order."""
    period: float
    """Between two messages (s)."""


def controllers_of(ros: RosDescription, joints: Mapping[str, tuple[str, ...]]) -> list[Controller]:
    """One for each topic. `joints` are those of each part."""
    found = []
    for topic in dict.fromkeys(getattr(ros, part).topic for part in joints if joints[part]):
        parts = tuple(part for part in joints if joints[part] and getattr(ros, part).topic == topic)
        section = getattr(ros, parts[0])
        if section.interface.endswith("action"):
            usual = _ARM_GOAL_RATE if "arm" in parts else _SLOW_GOAL_RATE
        else:
            usual = ros.rate if "arm" in parts else _SLOW_DRIVES_RATE
        names = tuple(dict.fromkeys(name for part in parts for name in joints[part]))
        period = 1 / min(section.rate or usual, ros.rate)
        found.append(Controller(topic, KINDS[section.interface], parts, names, period))
    return found


def misfits(ros: RosDescription, controller: Controller) -> Iterator[Problem]:
    first, *others = controller.parts
    shared = f"The robot file uses the topic {controller.topic} {len(controller.parts)} times"
    interface = getattr(ros, first).interface
    for part in others:
        section = getattr(ros, part)
        if "interface" in section.model_fields_set and section.interface != interface:
            yield Problem(f"{shared}, with different interfaces", f"Leave out ros.{part}.interface.")
    if others and first == "arm" and ros.arm.mode != "position":
        yield Problem(f"{shared}, in {ros.arm.mode} mode", "Give each part its own.")
    elif others and interface == "forward" and controller.joints != ros.arm.joints:
        remedy = "Give each part its own, or list all of that controller's joints in ros.arm.joints."
        yield Problem(shared, remedy)
    if issubclass(controller.kind, GripperGoal) and len(controller.joints) > 1:
        yield Problem("A gripper action moves one joint", "Name it in ros.gripper.joints.")


class Outlet:
    """Sends one controller its joints' targets, no more often than it takes them."""

    def __init__(self, controller: Controller, link: Link, max_effort: float) -> None:
        self._controller, self._link, self._max_effort = controller, link, max_effort
        self._is_streamed = "arm" in controller.parts or controller.kind in (JointCommand, Trajectory)
        self._sent: Array | None = None
        self._sent_at = -math.inf

    def offer(self, targets: Mapping[str, float], at_once: bool = False) -> None:
        controller, now = self._controller, self._link.steady()
        elapsed = now - self._sent_at
        if not at_once and elapsed < controller.period - _EARLY:
            return
        values = np.array([targets[name] for name in controller.joints])
        if not np.isfinite(values).all():
            raise ArithmeticError(f"the command for {controller.topic} is not a number")
        before = values if self._sent is None else self._sent
        if self._is_streamed or elapsed >= _REMINDER or (values != before).any():
            self._link.send(controller.topic, self._message(before, values))
            self._sent, self._sent_at = values, now

    def _message(self, before: Array, values: Array) -> Message:
        controller = self._controller
        if issubclass(controller.kind, Trajectory):
            # Without the first point the controller would start from the measured position. Each message
            # would then undo the servo's stretch, and with it the force on the door.
            return controller.kind(controller.joints, (0.0, controller.period), np.array((before, values)))
        if issubclass(controller.kind, GripperGoal):
            return controller.kind(controller.joints[0], float(values[0]), self._max_effort)
        return JointCommand(values)
