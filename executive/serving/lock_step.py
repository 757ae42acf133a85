"""Serves a robot whose time passes only as far as Unlatch asks, so a busy computer changes nothing."""

import time

from executive.serving.direct_link import DirectLink
from executive.serving.robot import ServedRobot
from executive.serving.server import Server
from hw_backend.clocks import POLL
from hw_backend.messages import ClockSample
from hw_backend.ros_link import CLOCK, WANTED_CLOCK

_LONGEST_STRIDE = 0.02  # s; the readings of a longer one would overflow the subscriber's queue
_IDLE_AFTER, _IDLE_POLL = 0.1, 0.02  # s of real time


class LockStepServer(Server):
    def __init__(self, robot: ServedRobot) -> None:
        super().__init__(robot, {WANTED_CLOCK: ClockSample})
        self._direct, self._wanted, self._stepped_at = DirectLink(robot), 0.0, time.monotonic()

    def _advance(self) -> None:
        link, direct = self._link, self._direct
        # The wish comes after its cycle's commands, but the topics are not all looked at in one instant.
        wishes = [each.time for each in link.newest(WANTED_CLOCK) if isinstance(each, ClockSample)]
        self._wanted = max([self._wanted, *(round(wish, 7) for wish in wishes)])
        if self._wanted <= direct.stamp():
            is_idle = time.monotonic() - self._stepped_at > _IDLE_AFTER
            if is_idle or wishes:  # A newcomer does not know the time yet.
                link.send(CLOCK, ClockSample(direct.stamp()))
            time.sleep(_IDLE_POLL if is_idle else POLL)
            return
        for topic, message in link.receive():
            direct.send(topic, message)
        direct.sleep_until(min(self._wanted, direct.stamp() + _LONGEST_STRIDE))
        for topic, message in direct.receive():
            link.send(topic, message)
        self._send_pictures()
        link.send(CLOCK, ClockSample(direct.stamp()))
        self._stepped_at = time.monotonic()

    def _send_pictures(self) -> None:
        for topics in self._robot.wiring.cameras.values():
            if self._link.subscribers(topics.colour):
                for topic in (topics.colour, topics.depth, topics.info):
                    for message in self._direct.newest(topic):
                        self._link.send(topic, message)
                        self._link.await_delivery(topic)
