"""Notices a drive that does not move when it is told to, or whose reported position has frozen."""

import math
from collections.abc import Mapping

import numpy as np

from hw_backend.joint_reading import JointReading
from hw_backend.wiring import Wiring
from skills.robot.geometry import Array, norm, yaw_rotation
from skills.robot.interface import RobotFaultError
from skills.robot.state import RobotState

_FIRST_STEP = 0.03  # rad by which a joint's target may lead until the joint has answered
_ASKED = 0.02  # rad, of which a quarter counts as an answer
_FROZEN_LEAD = 0.05  # rad that a target moves while the position repeats exactly
_ARM_PATIENCE, _SLOW_PATIENCE, _FINGER_PATIENCE = 0.1, 0.3, 1.5  # s, on top of the latency
_LIFT_ASKED, _BASE_ASKED, _FINGERS_ASKED = 0.02, 0.04, 0.01  # m
_CAUSES = "Its controller is inactive or refuses the commands, or it is blocked."


class _Drive:
    def __init__(self, asked: float, patience: float) -> None:
        self._asked, self._patience = asked, patience
        self._asked_at = math.inf

    def has_answered(self, moved: float) -> bool:
        if answered := moved >= self._asked / 4:
            self._asked_at = math.inf
        return answered

    def is_overdue(self, wanted: float, now: float) -> bool:
        self._asked_at = min(self._asked_at, now) if wanted >= self._asked else math.inf
        return now - self._asked_at > self._patience


class Answers:
    """An arm that is held by a door stands still too, so each of its joints must answer only once."""

    def __init__(self, wiring: Wiring, joints: Mapping[str, JointReading], state: RobotState) -> None:
        self._wiring, self._joints = wiring, [joints[name] for name in wiring.arm]
        latency = wiring.ros.admittance.latency
        self.start = state.position
        self.unproven = np.ones(len(wiring.arm), bool)
        """The joints that have not answered yet."""
        self.is_arm_frozen = self.is_base_frozen = False
        self._arm = [_Drive(_ASKED, _ARM_PATIENCE + latency) for _ in wiring.arm]
        self._last_moves = [
            (math.nan, 0.0, _Drive(_FROZEN_LEAD, _ARM_PATIENCE + latency)) for _ in wiring.arm
        ]
        self._lift, self._lift_from = _Drive(_LIFT_ASKED, _SLOW_PATIENCE + latency), state.lift
        self._base, self._base_from = _Drive(_BASE_ASKED, _SLOW_PATIENCE + latency), state.base
        self._base_wanted = np.zeros(3)
        self._fingers: _Drive | None = _Drive(_FINGERS_ASKED, _FINGER_PATIENCE + latency)
        self._gap_from = state.gripper

    def restrained(self, rate: Array, target: Array, period: float) -> Array:
        """The arm's rates, slowed alike so that a joint's first command stays small."""
        if not self.unproven.any():
            return rate
        room = np.maximum(
            _FIRST_STEP * self._wiring.model.joint_scale - np.sign(rate) * (target - self.start), 0
        )
        shares = room / np.maximum(np.abs(rate) * period, 1e-12)
        return rate * min(1.0, shares[self.unproven].min())

    def require_arm(self, target: Array, state: RobotState, now: float) -> None:
        radian, names = self._wiring.model.joint_scale, self._wiring.arm
        for index in np.flatnonzero(self.unproven).tolist():
            wanted, moved = (np.array((target[index], state.position[index])) - self.start[index]) / radian[
                index
            ]
            if self._arm[index].has_answered(abs(moved) if moved * wanted > 0 else 0.0):
                self.unproven[index] = False
            elif self._arm[index].is_overdue(abs(wanted), now):
                raise _no_answer(f"The joint '{names[index]}' does not follow its first small command")
        for index, (joint, sent) in enumerate(zip(self._joints, target.tolist(), strict=True)):
            moved_at, sent_then, drive = self._last_moves[index]
            if joint.moved_at != moved_at:
                self._last_moves[index], sent_then = (joint.moved_at, sent, drive), sent
            if drive.is_overdue(abs(sent - sent_then) / radian[index], now):
                self.is_arm_frozen = True
                message = f"The joint '{names[index]}' repeats its position exactly while its target moves."
                raise RobotFaultError("stale_state", message)

    def require_others(
        self, twist: Array, lift: float, gap: float, state: RobotState, now: float, period: float
    ) -> None:
        if self._lift.has_answered(abs(state.lift - self._lift_from)):
            self._lift_from = state.lift
        elif self._lift.is_overdue(abs(lift - self._lift_from), now):
            raise _no_answer("The lift does not move")
        lengths = (1, 1, self._wiring.model.description.base.footprint)
        self._base_wanted += yaw_rotation(state.base[2]).dot(twist) * period
        if self._base.has_answered(norm((state.base - self._base_from) * lengths)):
            self._base_from, self._base_wanted = state.base, np.zeros(3)
        elif self._base.is_overdue(norm(self._base_wanted * lengths), now):
            self.is_base_frozen = True
            raise _no_answer("By its odometry the base does not move")
        if self._fingers is None or self._fingers.has_answered(abs(state.gripper - self._gap_from)):
            self._fingers = None
        elif self._fingers.is_overdue(gap - self._gap_from, now):  # They may be closed on something.
            raise _no_answer("The fingers do not open")


def _no_answer(what: str) -> RobotFaultError:
    return RobotFaultError("following_error", f"{what}. {_CAUSES}")
