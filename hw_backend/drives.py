"""Turns the latest command into messages for the controllers, within the limits."""

import numpy as np

from hw_backend.admittance import Admittance
from hw_backend.answers import Answers
from hw_backend.controllers import Outlet
from hw_backend.delay_line import DelayLine
from hw_backend.inbox import Inbox
from hw_backend.limits import Limiter
from hw_backend.link import Link
from hw_backend.messages import BaseCommand, StampedBaseCommand
from hw_backend.pace import command_delay
from hw_backend.stopping import ArmStop, Trust
from hw_backend.wiring import Wiring
from skills.robot.command import Command
from skills.robot.geometry import Array
from skills.robot.state import RobotState

_SLOW_DRIVES_PERIOD = 0.009  # s; base, lift and fingers get a new target no more often than this
_DRIFT_TIME = 0.5  # s in which the target of a velocity-controlled arm is drawn to where the arm is
_SAG_SETTLES, _SAG_SMOOTHING = 0.02, 0.3  # rad/s; s


class Drives:
    """Made just before the first command, which is then the robot's present pose."""

    def __init__(self, wiring: Wiring, link: Link, inbox: Inbox, state: RobotState) -> None:
        self._wiring, self._link, self._inbox, self._ros = wiring, link, inbox, wiring.ros
        self.limiter = Limiter(wiring.model, state)
        self.answers = Answers(wiring, inbox.joints, state)
        delay = command_delay(wiring.controllers[0].period)
        self._admittance = Admittance(wiring.model, self.limiter.max_torque, state, delay)
        self._mode = self._ros.arm.mode
        effort = self._ros.gripper.max_effort or wiring.model.tool.force
        self._outlets = [(each, Outlet(each, link, effort)) for each in wiring.controllers]
        self._turns = np.array([inbox.joints[name].first_turns for name in wiring.arm])
        self._gap, self._sag = state.gripper, np.zeros_like(state.position)
        self._stop: ArmStop | None = None
        self._since_slow_drives = 0.0
        # The base's twist and the lift's rate. A base that moved before a late arm would wrench the handle.
        self._carriage = DelayLine(delay, np.zeros(4))
        self._lift_is_late = "lift" in wiring.controllers[0].parts
        still = np.zeros_like(state.position)
        self._send_joints(self.limiter.effort(still, state) if self._mode == "effort" else still)
        self._send_base(np.zeros(3))

    @property
    def is_giving_way(self) -> bool:
        return self._stop is not None and self._stop.is_giving_way

    def follow(self, command: Command, state: RobotState, period: float) -> None:
        limiter, carriage, now = self.limiter, self._carriage, self._link.steady()
        self.answers.require_others(limiter.twist, limiter.lift, self._gap, state, now, period)
        if self._mode == "effort":
            output = self._spring_torques(command, state)
        else:
            self.answers.require_arm(limiter.position, state, now)
            limiter.require_following(state)
            twist, coming = carriage.delayed[:3], carriage.newest - carriage.delayed
            rate = self._admittance.rate(command, state, limiter.position, twist, coming, period)
            output = self._move_target(self.answers.restrained(rate, limiter.position, period), period)
            self._learn_offsets(state, output, period)
        self._since_slow_drives += period
        if self._since_slow_drives >= _SLOW_DRIVES_PERIOD:
            elapsed, lift = self._since_slow_drives, limiter.lift
            lift_rate = (limiter.next_lift(command.lift, elapsed) - lift) / elapsed * self._lift_is_late
            carriage.put(now, np.append(limiter.next_twist(command.base_twist, elapsed), lift_rate))
            self._gap = limiter.gap(command.gripper)
            self._send_base(carriage.delayed[:3])
        self._send_joints(output)

    def stop_base(self) -> None:
        """Its own controller brakes it. Lift and fingers keep their last targets."""
        self.limiter.twist = np.zeros(3)
        self._send_base(self.limiter.twist)

    def stop_arm(self, rest: Command, state: RobotState, trust: Trust, period: float) -> None:
        if self._mode == "effort":
            self._spring_to_rest(rest, state)
            return
        target, answers = self.limiter.position, self.answers
        if self._stop is None:
            twist, efforts = self._admittance.twist_in_contact, self._inbox.has_sound_efforts
            self._stop = ArmStop(self._wiring, state, target, self._sag, twist, efforts)
        rate = self._stop.rate(state, target, trust, period)
        rate = np.where(answers.unproven & ~trust.joints, (answers.start - target) / period, rate)
        self._send_joints(self._move_target(rate, period))

    def hold_arm(self, rest: Command, state: RobotState) -> None:
        """With no motion of our own."""
        if self._mode == "effort":
            self._spring_to_rest(rest, state)
        else:
            self._stop = None
            self._send_joints(np.zeros_like(state.position))

    def _spring_to_rest(self, rest: Command, state: RobotState) -> None:
        """An arm that cannot be seen is sent no torque, which leaves it to the robot's watchdog."""
        if self._inbox.is_arm_fresh(self._link.stamp()):
            self._send_joints(self._spring_torques(rest, state))

    def _spring_torques(self, command: Command, state: RobotState) -> Array:
        stretch, lag = command.position - state.position, command.velocity - state.velocity
        return self.limiter.effort(
            command.torque + command.stiffness * stretch + command.damping * lag, state
        )

    def _move_target(self, rate: Array, period: float) -> Array:
        """Returns the rate that the limits have left."""
        before = self.limiter.position
        return (self.limiter.next_position(rate, period) - before) / period

    def _learn_offsets(self, state: RobotState, rate: Array, period: float) -> None:
        limiter, error = self.limiter, state.position - self.limiter.position
        if self._admittance.is_in_contact or np.abs(rate).max() > _SAG_SETTLES:
            return
        if self._mode == "velocity":
            limiter.position = limiter.position + error * ~self.answers.unproven * period / _DRIFT_TIME
        else:
            self._sag = self._sag + (error * ~self.answers.unproven - self._sag) * period / _SAG_SMOOTHING

    def _send_joints(self, output: Array) -> None:
        """`output` is the arm's torques or rates. Position mode sends the target instead."""
        wiring, limiter = self._wiring, self.limiter
        targets = wiring.joint_values(limiter.position - self._turns, limiter.lift, self._gap)
        if self._mode != "position":
            targets.update(zip(wiring.arm, output.tolist(), strict=True))
        for controller, outlet in self._outlets:
            outlet.offer(
                targets, at_once="arm" in controller.parts and controller.period <= 1 / self._ros.rate
            )

    def _send_base(self, twist: Array) -> None:
        link, base = self._link, self._ros.base
        self._since_slow_drives = 0.0
        if self._wiring.has_base:
            link.send(
                base.topic, StampedBaseCommand(link.stamp(), twist) if base.stamped else BaseCommand(twist)
            )
