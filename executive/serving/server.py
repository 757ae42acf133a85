"""Puts a served robot on ROS 2. Its two kinds differ in who sets the pace."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from executive.serving.robot import MID_PULL, ServedRobot
from hw_backend.controllers import KINDS
from hw_backend.messages import ROS_TYPES, ClockSample, Flag
from hw_backend.ros_actions import ros_class
from hw_backend.ros_link import CLOCK, RosLink
from sim_backend.truth import Truth
from skills.errors import InputError, Problem
from skills.robot.ros_description import RosDescription

_LOOKING_TIME = 1.0  # s, for another robot on the same topics


@dataclass(frozen=True)
class Service:
    """What became of a served robot. Times are in seconds; stamps are on the ROS clock."""

    truth: Truth
    duration: float
    longest_stall: float
    """By which this machine fell behind real time."""
    mishap_at: float | None
    last_moved_at: float | None
    final_force: float
    """Between tool and world (N)."""


class Server(ABC):
    def __init__(self, robot: ServedRobot, other_inputs: Mapping[str, type] | None = None) -> None:
        self._robot, self._is_ending, self._longest_stall = robot, False, 0.0
        wiring = robot.wiring
        _keep_to_this_machine()
        buttons = {topic: kind for topic, kind in wiring.inputs.items() if kind is Flag}
        published = wiring.inputs | ({CLOCK: ClockSample} if wiring.ros.has_simulated_time else {})
        heard = {**wiring.outputs, **buttons, **(other_inputs or {})}
        self._link = link = RosLink("unlatch_serve", heard, published | wiring.pictures)
        link.discover(_LOOKING_TIME)
        if taken := [topic for topic in published if topic not in buttons and link.peers(topic).publishers]:
            link.close()
            remedy = "Stop the other robot, or use another ROS_DOMAIN_ID: commands would move both."
            raise InputError(Problem(f"Something already publishes {', '.join(taken)}", remedy))

    def run(self, duration: float | None, say: Callable[[str], None]) -> Service:
        """`duration` is on the robot's clock."""
        robot, is_pulling = self._robot, False
        while not self._is_ending and robot.body.now() < (duration or math.inf):
            self._advance()
            if not is_pulling and (is_pulling := robot.pulled >= MID_PULL):
                say(f"In mid-pull: the handle has moved {MID_PULL:g} m.")
        times = robot.body.now(), self._longest_stall, robot.mishap_at, robot.last_moved_at
        return Service(robot.truth(), *times, robot.force)

    def end(self) -> None:
        """May be called from a signal handler."""
        self._is_ending = True

    def close(self) -> None:
        self._link.close()

    @abstractmethod
    def _advance(self) -> None:
        """Wait a little, simulate what is due, and publish."""


def topics_for_missing_actions(ros: RosDescription) -> dict[str, Any]:
    """Settings that put a trajectory topic in the place of each action whose type this ROS lacks."""
    settings: dict[str, Any] = {}
    for part in ("arm", "lift", "gripper"):
        section = getattr(ros, part)
        try:
            if section.interface.endswith("action") and find_spec("rclpy"):
                ros_class(ROS_TYPES[KINDS[section.interface]])
        except (ImportError, AttributeError):
            topic = f"{section.topic.rpartition('/')[0]}/joint_trajectory"
            sharing = [
                other for other in ("arm", "lift", "gripper") if getattr(ros, other).topic == section.topic
            ]
            settings |= {other: {"topic": topic, "interface": "trajectory"} for other in sharing}
    return settings


def _keep_to_this_machine() -> None:
    """ROS's set-up scripts choose SUBNET by themselves. Any other range is the user's own wish."""
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    elif os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET") == "SUBNET":
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
