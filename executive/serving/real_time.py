"""Serves a robot that waits for nobody, as a real one or Gazebo."""

import gc
import math
from itertools import cycle

from executive.serving.broadcasters import PICTURE_PERIOD, pictures
from executive.serving.photographer import Photographer
from executive.serving.robot import STEP, ServedRobot
from executive.serving.server import Server
from hw_backend.messages import ClockSample, Message
from hw_backend.ros_link import CLOCK

_LONGEST_CATCH_UP = 0.25  # s; a robot does not wait for a busy computer, so missed steps are made up for


class RealTimeServer(Server):
    """With `ros.use_sim_time` the robot has its own clock, which slows down if the simulation does."""

    def __init__(self, robot: ServedRobot, looks: bool) -> None:
        """`looks`: the task is going to need the cameras."""
        super().__init__(robot)
        cameras = robot.wiring.cameras
        self._photographer = Photographer(robot.scenario, robot.body, robot.world.engine)
        self._cameras, self._picture_due = cycle(cameras), -math.inf
        self._due: float | None = None
        if cameras and looks:  # Its process takes seconds to start.
            self._photographer.start(next(iter(cameras)), 0.0)
            self._photographer.finished(wait=True)
        gc.freeze()  # A full collection takes several steps.

    def close(self) -> None:
        self._photographer.close()
        super().close()

    def _advance(self) -> None:
        link, robot = self._link, self._robot
        has_own_clock = robot.wiring.ros.use_sim_time
        catch_up = 0.0 if has_own_clock else _LONGEST_CATCH_UP
        due = (self._due or link.steady()) + STEP
        link.sleep_until(due)
        late = link.steady() - due
        self._longest_stall = max(self._longest_stall, late)
        due += max(0.0, late - catch_up - STEP * has_own_clock)
        missed = int(min(late, catch_up) / STEP)
        stamp = robot.body.now() + STEP if has_own_clock else link.stamp() - (link.steady() - due)
        *earlier, latest = _spread(link.receive(), missed + 1)
        for index, received in enumerate(earlier):
            robot.step(received, stamp + index * STEP, is_published=False)
        self._due, stamp = due + missed * STEP, stamp + missed * STEP
        messages = robot.step(latest, stamp) + self._pictures(stamp)
        for topic, message in [(CLOCK, ClockSample(stamp))] * has_own_clock + messages:
            link.send(topic, message)

    def _pictures(self, stamp: float) -> list[tuple[str, Message]]:
        cameras, photographer = self._robot.wiring.cameras, self._photographer
        if image := photographer.finished():
            return pictures(cameras[image.camera], image, image.time)
        if cameras and not photographer.is_busy and stamp >= self._picture_due:
            self._picture_due, name = stamp + PICTURE_PERIOD / len(cameras), next(self._cameras)
            if self._link.subscribers(cameras[name].colour):
                photographer.start(name, stamp)
        return []


def _spread(messages: list[tuple[str, Message]], steps: int) -> list[list[tuple[str, Message]]]:
    """Each topic's messages, dealt out evenly over the steps during which they came."""
    shares: list[list[tuple[str, Message]]] = [[] for _ in range(steps)]
    for topic in dict(messages):
        own = [each for each in messages if each[0] == topic]
        for index, message in enumerate(own):
            shares[index * steps // len(own)].append(message)
    return shares
