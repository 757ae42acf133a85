"""Runs a served robot on ROS 2, in real time."""

import gc
import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import cycle
from typing import Any

from executive.serving.broadcasters import pictures
from executive.serving.photographer import Photographer
from executive.serving.robot import MID_PULL, STEP, ServedRobot
from hw_backend.controllers import KINDS
from hw_backend.messages import ROS_TYPES, ClockSample, Flag, Message
from hw_backend.ros_actions import ros_class
from hw_backend.ros_link import CLOCK, RosLink
from sim_backend.truth import Truth
from skills.errors import InputError, Problem
from skills.robot.ros_description import RosDescription

_LOOKING_TIME = 1.0  # s, for another robot on the same topics
_PICTURE_PERIOD = 0.3  # s at least, and only while somebody subscribes
_LONGEST_CATCH_UP = 0.25  # s; a robot does not wait for a busy computer, so missed steps are made up for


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


class Server:
    def __init__(self, robot: ServedRobot, looks: bool = False) -> None:
        """`looks`: the task is going to need the cameras."""
        self._robot, self._is_ending = robot, False
        wiring = robot.wiring
        _keep_to_this_machine()
        buttons = {topic: kind for topic, kind in wiring.inputs.items() if kind is Flag}
        published = wiring.inputs | ({CLOCK: ClockSample} if wiring.ros.use_sim_time else {})
        self._link = link = RosLink("unlatch_serve", wiring.outputs | buttons, published | wiring.pictures)
        link.discover(_LOOKING_TIME)
        if taken := [topic for topic in published if topic not in buttons and link.peers(topic).publishers]:
            link.close()
            remedy = "Stop the other robot, or use another ROS_DOMAIN_ID: commands would move both."
            raise InputError(Problem(f"Something already publishes {', '.join(taken)}", remedy))
        self._photographer = Photographer(robot.scenario, robot.body, robot.world.engine)
        self._cameras, self._picture_due = cycle(wiring.cameras), -math.inf
        if wiring.cameras and looks:  # Its process takes seconds to start.
            self._photographer.start(next(iter(wiring.cameras)), 0.0)
            self._photographer.finished(wait=True)

    def run(self, duration: float | None, say: Callable[[str], None]) -> Service:
        """With `ros.use_sim_time` the robot has its own clock, which waits for a busy computer."""
        link, robot = self._link, self._robot
        has_own_clock = robot.wiring.ros.use_sim_time
        catch_up = 0.0 if has_own_clock else _LONGEST_CATCH_UP
        gc.freeze()  # A full collection takes several steps.
        start = due = link.steady()
        longest_stall, is_pulling = 0.0, False
        while not self._is_ending and due - start < (duration or math.inf):
            due += STEP
            link.sleep_until(due)
            late = link.steady() - due
            longest_stall = max(longest_stall, late)
            due += max(0.0, late - catch_up - STEP * has_own_clock)
            missed = int(min(late, catch_up) / STEP)
            stamp = robot.body.now() + STEP if has_own_clock else link.stamp() - (link.steady() - due)
            *earlier, latest = _spread(link.receive(), missed + 1)
            for index, received in enumerate(earlier):
                robot.step(received, stamp + index * STEP, is_published=False)
            due, stamp = due + missed * STEP, stamp + missed * STEP
            messages = robot.step(latest, stamp) + self._pictures(stamp)
            for topic, message in [(CLOCK, ClockSample(stamp))] * has_own_clock + messages:
                link.send(topic, message)
            if not is_pulling and (is_pulling := robot.pulled >= MID_PULL):
                say(f"In mid-pull: the handle has moved {MID_PULL:g} m.")
        times = due - start, longest_stall, robot.mishap_at, robot.last_moved_at
        return Service(robot.truth(), *times, robot.force)

    def end(self) -> None:
        """May be called from a signal handler."""
        self._is_ending = True

    def close(self) -> None:
        self._photographer.close()
        self._link.close()

    def _pictures(self, stamp: float) -> list[tuple[str, Message]]:
        cameras, photographer = self._robot.wiring.cameras, self._photographer
        if image := photographer.finished():
            return pictures(cameras[image.camera], image, image.time)
        if cameras and not photographer.is_busy and stamp >= self._picture_due:
            self._picture_due, name = stamp + _PICTURE_PERIOD / len(cameras), next(self._cameras)
            if self._link.subscribers(cameras[name].colour):
                photographer.start(name, stamp)
        return []


def topics_for_missing_actions(ros: RosDescription) -> dict[str, Any]:
    """Settings that put a trajectory topic in the place of each action whose type this ROS lacks."""
    settings = {}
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


def _spread(messages: list[tuple[str, Message]], steps: int) -> list[list[tuple[str, Message]]]:
    """Each topic's messages, dealt out evenly over the steps during which they came."""
    shares: list[list[tuple[str, Message]]] = [[] for _ in range(steps)]
    for topic in dict(messages):
        own = [each for each in messages if each[0] == topic]
        for index, message in enumerate(own):
            shares[index * steps // len(own)].append(message)
    return shares


def _keep_to_this_machine() -> None:
    """ROS's set-up scripts choose SUBNET by themselves. Any other range is the user's own wish."""
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    elif os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET") == "SUBNET":
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
