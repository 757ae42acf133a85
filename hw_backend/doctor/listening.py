"""One second of a robot's topics, while it stands still."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from hw_backend.inbox import Inbox
from hw_backend.link import Link
from hw_backend.messages import Flag
from hw_backend.wiring import Wiring
from skills.robot.sensing import Readings

DURATION = 1.0  # s
_POLLING_PERIOD = 0.002  # s
_FEWEST_BEATS, _UNEVEN = 5, 1.6


class Listening:
    def __init__(self, wiring: Wiring, link: Link, inbox: Inbox) -> None:
        self.heard: dict[str, list[tuple[float, Any]]] = defaultdict(list)
        """Each topic's messages, with the stamps of their arrival."""
        self.at_rest: list[Readings] = []
        self.joint_stamps: dict[str, set[float]] = defaultdict(set)
        self._arm = wiring.arm
        self._arm_changes: set[float] = set()
        self._forces: set[float] = set()
        inbox.take(backlog := link.receive(), link.stamp())
        for topic, message in backlog:
            if isinstance(message, Flag):  # It may be sent only once.
                self.heard[topic].append((link.stamp(), message))
        end = link.steady() + DURATION
        while link.steady() < end:
            link.sleep_until(link.steady() + _POLLING_PERIOD)
            self.ended_at, messages = link.stamp(), link.receive()
            forces = len(self._forces)
            for topic, message in messages:
                self._take(wiring, inbox, topic, message)
            now = self.ended_at
            if len(self._forces) > forces and inbox.is_force_fresh(now) and inbox.is_arm_fresh(now):
                self.at_rest.append(inbox.readings(inbox.arm_stamp))

    def messages(self, topic: str) -> list[Any]:
        return [message for _, message in self.heard[topic]]

    @property
    def force_rate(self) -> float:
        """Of new readings, whatever that of the messages (Hz)."""
        return _rate(self._forces)

    @property
    def is_arm_noisy(self) -> bool:
        """Its readings change at a steady beat. Those of a quiet encoder change at random, or never."""
        changes = sorted(self._arm_changes)
        if len(changes) < _FEWEST_BEATS or changes[-1] - changes[0] < DURATION / 2:
            return False
        gaps = np.diff(changes)
        stamps = min(len(self.joint_stamps[name]) for name in self._arm)
        return len(changes) >= stamps - 1 or bool(gaps.max() < _UNEVEN * np.median(gaps))

    @property
    def arm_rate(self) -> float:
        """Of new readings, as far as they can be told from repeated ones (Hz)."""
        stamped = min(_rate(self.joint_stamps[name]) for name in self._arm)
        return min(stamped, _rate(self._arm_changes)) if self.is_arm_noisy else stamped

    def _take(self, wiring: Wiring, inbox: Inbox, topic: str, message: Any) -> None:
        before = inbox.arm_changed_at, inbox.wrench_stamp, inbox.arm_stamp
        inbox.take([(topic, message)], self.ended_at)
        self.heard[topic].append((self.ended_at, message))
        for name, joint in inbox.joints.items():
            if math.isfinite(joint.stamp):
                self.joint_stamps[name].add(joint.stamp)
        if inbox.arm_changed_at > before[0]:
            self._arm_changes.add(inbox.arm_changed_at)
        latest = inbox.wrench_stamp if wiring.has_wrench else inbox.arm_stamp
        if latest > before[1 if wiring.has_wrench else 2]:
            self._forces.add(latest)


def _rate(stamps: set[float]) -> float:
    span = max(stamps) - min(stamps) if stamps else 0.0
    return (len(stamps) - 1) / span if span > DURATION / 2 else len(stamps) / DURATION
