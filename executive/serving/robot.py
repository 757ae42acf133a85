"""A simulated robot that takes commands and gives readings as messages, a step at a time."""

import math
from collections import deque
from collections.abc import Iterable
from copy import copy
from dataclasses import replace

from executive.backends.simulator import Simulator
from executive.scenario.spec import Scenario
from executive.serving.broadcasters import Broadcasters
from executive.serving.controllers import StockControllers
from executive.serving.failing_sensor import FailingSensor
from executive.serving.mishap import Mishap
from executive.serving.step_follower import StepFollower
from hw_backend.messages import Flag, Message
from hw_backend.wiring import Wiring
from sim_backend.robot import SimRobot
from sim_backend.truth import Truth
from skills.robot.geometry import Array, Pose
from skills.robot.handle import Handle
from skills.robot.model import RobotModel

STEP = 0.004  # s
MID_PULL = 0.2  # m that the handle has moved

_FOLLOWING_PERIOD = 0.1  # s
_STILL_JOINT, _STILL_BASE = 0.03, 0.002  # rad/s; m/s and rad/s


class ServedRobot:
    def __init__(
        self,
        scenario: Scenario,
        model: RobotModel,
        delay: float = 0.0,
        mishap: Mishap | None = None,
        gui: bool = False,
    ) -> None:
        """`delay` is added to the way of every command (s)."""
        self.scenario, self.wiring = scenario, Wiring(model)
        station = Simulator().connect(scenario, with_scanners_as_mounted(self.wiring), gui)
        assert isinstance(station.robot, SimRobot) and station.world and station.scorecard
        self.handle, self.world, self.notes = station.handle, station.world, station.notes
        self.body, self._steps = station.robot, StepFollower(scenario, station.world, station.scorecard)
        self.handles = dict(station.handles)
        if not self.wiring.has_base:
            self.handle = _seen_from(self.body.readings.base, self.handle)
            self.handles = {
                name: _seen_from(self.body.readings.base, own) for name, own in self.handles.items()
            }
        self.mishap_at: float | None = None
        """When the mishap began, as a stamp."""
        self.last_moved_at: float | None = None
        self._delay, self._mishap = delay, mishap
        self.controllers = StockControllers(self.wiring, self.body.readings)
        self._broadcasters = Broadcasters(self.wiring)
        self._on_the_way: deque[tuple[float, str, Message]] = deque()
        self._failing = FailingSensor(mishap)
        self._first = self.world.mechanisms[scenario.plan[0].mechanism]
        self._opening_at_start, self._steps_followed_at = self._first.opening, 0.0
        self._is_stop_pressed = False

    def step(
        self, received: Iterable[tuple[str, Message]], stamp: float, is_published: bool = True
    ) -> list[tuple[str, Message]]:
        """Simulate the step that ends at a stamp, and return what is to be published then."""
        body, button, before = self.body, self.wiring.ros.emergency_stop, self.body.readings
        for topic, message in received:
            if not isinstance(message, Flag):
                self._on_the_way.append((body.now() + self._delay, topic, message))
            elif button and message.value == button.pressed:
                self._is_stop_pressed = True
        while self._on_the_way and self._on_the_way[0][0] <= body.now() + 1e-9:
            self.controllers.take(*self._on_the_way.popleft()[1:], stamp)
        if self._mishap and self.mishap_at is None and self.pulled >= MID_PULL:
            self.mishap_at = stamp
            self._is_stop_pressed |= self._mishap is Mishap.EMERGENCY_STOP
        if self._is_stop_pressed:
            self.controllers.halt(before)

        body.write(self.controllers.command(before, stamp, STEP))
        body.wait(STEP)
        if not self._steps.is_at_last_step and body.now() - self._steps_followed_at >= _FOLLOWING_PERIOD:
            self._steps_followed_at = body.now()
            self._steps.follow(body.read().tool.position)
        if not is_published:
            return []
        messages = list(self._broadcasters.emergency_stop(self._is_stop_pressed, stamp))
        if (readings := body.readings) is not before:
            measured_at = stamp - (body.now() - readings.time)
            if abs(readings.velocity).max() > _STILL_JOINT or abs(readings.base_velocity).max() > _STILL_BASE:
                self.last_moved_at = stamp
            for topic, message in self._broadcasters.sensors(readings, measured_at):
                if sent := self._failing.passed_on(topic, message, self.mishap_at is not None):
                    messages.append((topic, sent))
        return messages

    @property
    def pulled(self) -> float:
        """How far the first step's handle has moved (m)."""
        return abs(self._first.opening - self._opening_at_start) * self._first.lever_arm

    @property
    def force(self) -> float:
        """Between tool and world, just now (N)."""
        return math.hypot(*self.world.contacts.force)

    def truth(self, estimated_radius: float | None = None) -> Truth:
        return self._steps.truth(estimated_radius)

    def close(self) -> None:
        self.body.close()


def with_scanners_as_mounted(wiring: Wiring) -> RobotModel:
    """The `ros` section may put a scanner elsewhere than the rest of the robot file does."""
    model, description = copy(wiring.model), wiring.model.description
    scanners = tuple(
        scanner.model_copy(update={"position": tuple(mount.pose[:2]), "yaw_deg": math.degrees(mount.pose[2])})
        for scanner, mount in zip(description.scanners, wiring.scanners, strict=True)
    )
    if scanners != description.scanners:
        model.description = description.model_copy(update={"scanner": scanners})
    return model


def _seen_from(base: Array, handle: Handle) -> Handle:
    """A fixed base has no odometry, and is its own origin."""
    frame = Pose.planar(base)
    return replace(
        handle,
        position=(handle.position - frame.position).dot(frame.rotation),
        normal=handle.normal.dot(frame.rotation),
        direction=None if handle.direction is None else handle.direction.dot(frame.rotation),
    )
