"""What ros2_control's stock controllers make of the messages that they get."""

import math

import numpy as np

from hw_backend.admittance import softest_stiffness
from hw_backend.limits import weight_on_motors
from hw_backend.messages import BaseCommand, JointCommand, Message, StampedBaseCommand
from hw_backend.wiring import Wiring
from skills.robot.command import Command
from skills.robot.geometry import Array
from skills.robot.sensing import Readings

BASE_TIMEOUT = 0.1  # s, as `cmd_vel_timeout` in the documented configuration

_SERVO_STIFFNESS = 5000.0  # N/m at the tool, in its softest direction
_DAMPING_RATIO = 4.0  # of the servo to the skills' springs; more is unstable at the simulator's time step


class StockControllers:
    """Joint commands are kept for ever, and one with NaN or of the wrong length is dropped.

    Only the base times out, and the arm in effort mode, by the watchdog that the robot file declares.
    """

    def __init__(self, wiring: Wiring, readings: Readings) -> None:
        self._wiring, self._ros = wiring, wiring.ros
        self._position, self._lift, self._gap = readings.position, readings.lift, readings.gripper
        self._stiffness = wiring.model.stiffness * _SERVO_STIFFNESS / softest_stiffness(wiring.model)
        self._effort: Array | None = None
        self._twist = np.zeros(3)
        self._effort_at = self._twist_at = -math.inf
        self._is_halted = False
        self._lengths = {
            self._ros.arm.topic: len(wiring.arm),
            self._ros.lift.topic: 1,
            self._ros.gripper.topic: len(wiring.fingers),
        }

    def take(self, topic: str, message: Message, now: float) -> None:
        if self._is_halted:
            return
        match message:
            case JointCommand(values) if len(values) == self._lengths[topic] and np.isfinite(values).all():
                self._take_joints(topic, values, now)
            case BaseCommand(twist) | StampedBaseCommand(_, twist) if np.isfinite(twist).all():
                self._twist, self._twist_at = twist, getattr(message, "stamp", 0.0) or now

    def halt(self, readings: Readings) -> None:
        """The emergency stop: every drive brakes where it is, and commands count no more."""
        if not self._is_halted:
            self._is_halted, self._effort, self._twist = True, None, np.zeros(3)
            self._position, self._lift = readings.position, readings.lift

    def command(self, readings: Readings, now: float) -> Command:
        model, zero = self._wiring.model, np.zeros(len(self._position))
        twist = self._twist if now - self._twist_at <= BASE_TIMEOUT else np.zeros(3)
        if self._effort is not None and now - self._effort_at > (self._ros.arm.watchdog or math.inf):
            self._effort, self._position = None, readings.position
        if self._effort is None:
            stiffness, damping = self._stiffness, _DAMPING_RATIO * model.damping
            return Command(self._position, zero, stiffness, damping, zero, twist, self._lift, self._gap)
        # The simulator's servo always adds the arm's weight.
        weight = zero if self._ros.arm.carries_own_weight else weight_on_motors(model, readings.position)
        return Command(zero, zero, zero, zero, self._effort - weight, twist, self._lift, self._gap)

    def _take_joints(self, topic: str, values: Array, now: float) -> None:
        if topic == self._ros.lift.topic:
            self._lift = float(values[0])
        elif topic == self._ros.gripper.topic:
            self._gap = self._wiring.gap(values)
        elif self._ros.arm.mode == "effort":
            self._effort, self._effort_at = values[np.argsort(self._wiring.arm_order)], now
        else:
            self._position = values[np.argsort(self._wiring.arm_order)]
