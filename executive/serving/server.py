"""Runs a served robot on ROS 2, in real time."""

import gc
import math
import os
from collections.abc import Callable
from dataclasses import dataclass

from executive.serving.robot import MID_PULL, STEP, ServedRobot
from hw_backend.messages import Flag, Message
from hw_backend.ros_link import RosLink
from sim_backend.truth import Truth
from skills.errors import InputError, Problem

_LOOKING_TIME = 1.0  # s, for another robot on the same topics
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


class Server:
    def __init__(self, robot: ServedRobot) -> None:
        self._robot, self._is_ending = robot, False
        wiring = robot.wiring
        _keep_to_this_machine()
        buttons = {topic: kind for topic, kind in wiring.inputs.items() if kind is Flag}
        self._link = link = RosLink("unlatch_serve", wiring.outputs | buttons, wiring.inputs)
        link.discover(_LOOKING_TIME)
        if taken := [
            topic for topic in wiring.inputs if topic not in buttons and link.peers(topic).publishers
        ]:
            link.close()
            remedy = "Stop the other robot, or use another ROS_DOMAIN_ID: commands would move both."
            raise InputError(Problem(f"Something already publishes {', '.join(taken)}", remedy))

    def run(self, duration: float | None, say: Callable[[str], None]) -> Service:
        link, robot = self._link, self._robot
        gc.freeze()  # A full collection takes several steps.
        start = due = link.steady()
        longest_stall, is_pulling = 0.0, False
        while not self._is_ending and due - start < (duration or math.inf):
            due += STEP
            link.sleep_until(due)
            late = link.steady() - due
            longest_stall = max(longest_stall, late)
            due += max(0.0, late - _LONGEST_CATCH_UP)
            missed = int(min(late, _LONGEST_CATCH_UP) / STEP)
            stamp = link.stamp() - (link.steady() - due)
            *earlier, latest = _spread(link.receive(), missed + 1)
            for index, received in enumerate(earlier):
                robot.step(received, stamp + index * STEP, is_published=False)
            due += missed * STEP
            for topic, message in robot.step(latest, stamp + missed * STEP):
                link.send(topic, message)
            if not is_pulling and (is_pulling := robot.pulled >= MID_PULL):
                say(f"In mid-pull: the handle has moved {MID_PULL:g} m.")
        return Service(robot.truth(), due - start, longest_stall, robot.mishap_at, robot.last_moved_at)

    def end(self) -> None:
        """May be called from a signal handler."""
        self._is_ending = True

    def close(self) -> None:
        self._link.close()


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
