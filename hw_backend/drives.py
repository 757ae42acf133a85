"""Turns the latest command into messages for the controllers, within the limits."""

import numpy as np

from hw_backend.admittance import Admittance
from hw_backend.limits import Limiter
from hw_backend.link import Link
from hw_backend.messages import BaseCommand, JointCommand, StampedBaseCommand
from hw_backend.wiring import Wiring
from skills.robot.command import Command
from skills.robot.geometry import Array
from skills.robot.state import RobotState

_SLOW_DRIVES_PERIOD = 0.009  # s; base, lift and fingers are sent no more often than this


class Drives:
    """Made just before the first command, which is then the robot's present pose."""

    def __init__(self, wiring: Wiring, link: Link, state: RobotState) -> None:
        self._wiring, self._link, self._ros = wiring, link, wiring.ros
        self.limiter = Limiter(wiring.model, state)
        self._admittance = Admittance(wiring.model, self.limiter.max_torque, state)
        self._takes_effort = self._ros.arm.mode == "effort"
        self._gap = state.gripper
        self._held: Array | None = None
        self._since_slow_drives = 0.0
        self._send_arm(
            self.limiter.effort(0 * state.position, state) if self._takes_effort else state.position
        )
        self._send_slow_drives()

    def follow(self, command: Command, state: RobotState, period: float) -> None:
        limiter = self.limiter
        self.spring_arm(command, state, period)
        self._since_slow_drives += period
        if self._since_slow_drives >= _SLOW_DRIVES_PERIOD:
            limiter.next_twist(command.base_twist, self._since_slow_drives)
            limiter.next_lift(command.lift, self._since_slow_drives)
            self._gap = limiter.gap(command.gripper)
            self._send_slow_drives()

    def spring_arm(self, command: Command, state: RobotState, period: float) -> None:
        """Have the arm act as the command's springs would."""
        if self._takes_effort:
            stretch, lag = command.position - state.position, command.velocity - state.velocity
            springs = command.torque + command.stiffness * stretch + command.damping * lag
            self._send_arm(self.limiter.effort(springs, state))
        else:
            self.limiter.require_following(state)
            rate = self._admittance.rate(command, state, self.limiter.position, self.limiter.twist, period)
            self._send_arm(self.limiter.next_position(rate, period))

    def hold_arm(self, command: Command, state: RobotState | None, sees_base: bool, period: float) -> None:
        """With no use of the force. The tool, which may be on a handle, stays put while the base brakes.

        Without a state, position mode repeats itself and effort mode falls silent, for the watchdog.
        """
        limiter = self.limiter
        if state is None:
            if not self._takes_effort:
                self._send_arm(limiter.position)
        elif self._takes_effort:
            self.spring_arm(command, state, period)
        else:
            self._held = state.position if self._held is None else self._held
            if sees_base:
                self._held = self._held + period * self._admittance.rate_to_keep_still(state, period)
            self._send_arm(limiter.next_position((self._held - limiter.position) / period, period))

    def stop_base(self) -> None:
        """Its own controller brakes it. Lift and fingers keep their last targets."""
        self.limiter.twist = np.zeros(3)
        self._send_slow_drives()

    def _send_arm(self, values: Array) -> None:
        if not np.isfinite(values).all():
            raise ArithmeticError("the arm's command is not a number")
        self._link.send(self._ros.arm.topic, JointCommand(values[self._wiring.arm_order]))

    def _send_slow_drives(self) -> None:
        link, ros, wiring, twist = self._link, self._ros, self._wiring, self.limiter.twist
        self._since_slow_drives = 0.0
        if wiring.has_base:
            message = StampedBaseCommand(link.stamp(), twist) if ros.base.stamped else BaseCommand(twist)
            link.send(ros.base.topic, message)
        if wiring.lift:
            link.send(ros.lift.topic, JointCommand(np.array([self.limiter.lift])))
        if wiring.fingers:
            link.send(ros.gripper.topic, JointCommand(wiring.finger_positions(self._gap)))
