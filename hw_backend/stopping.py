"""How a position-controlled arm comes to rest without loading what it holds.

The target moves at the sum of three rates, each of which needs only readings that are still trusted:

1. The tool slows down smoothly over the floor, whatever the braking base does.
2. The target goes back to where the joints are, which lets off the servo's stretch.
3. The tool gives way to the measured force.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hw_backend.admittance import SERVO_LAG, WEIGHTS, carried_twist, joint_rates, weighted_wrench
from hw_backend.pace import ESTIMATE_LAG
from hw_backend.wiring import Wiring
from skills.robot.geometry import Array, norm, yaw_rotation
from skills.robot.state import RobotState

_COASTING_TIME = 0.2  # s; a door that is stopped dead loads the tool with its momentum
_SLACKENING = 3.0  # time constant with which the stretch is let off, in latencies
_YIELDING = 0.7  # share of the force that is given way to in one latency
_BEARABLE = 5.0  # N
_FURTHEST, _LONGEST = 0.05, 1.0  # m and s that the tool gives way, so that a closer cannot take it along
_FASTEST = 0.15  # m/s at which it gives way
_ODOMETRY_BLEND = 0.02  # s
_WRONG_WAY = 8.0  # N by which an overload grows before its sign is doubted


@dataclass(frozen=True)
class Trust:
    """Which readings can still be gone by."""

    joints: NDArray[np.bool_]
    """True for each joint that is seen to report anew."""
    force: bool
    base: bool


class ArmStop:
    def __init__(
        self, wiring: Wiring, state: RobotState, target: Array, sag: Array, tool_twist: Array, efforts: bool
    ) -> None:
        """`sag` is by how much the unloaded joints miss their target. `efforts`: their torques are sound."""
        self._model, self._tuning = wiring.model, wiring.ros.admittance
        # The latency counts the lag of an estimated force, which does not delay the arm's answer.
        self._answer_time = self._tuning.latency - (0.0 if wiring.has_wrench else ESTIMATE_LAG)
        self._sag, self._tool_twist, self._has_efforts = sag, tool_twist, efforts
        self._base_twist = state.base_velocity.dot(yaw_rotation(state.base[2]))
        self._lift, self._lift_rate = state.lift, 0.0
        self._expected = target
        self._elapsed = self._given = 0.0
        self._overload = norm(state.force) if norm(state.force) > wiring.ros.limits.force else np.inf
        self._doubts_force = False
        self.is_giving_way = False

    def rate(self, state: RobotState, target: Array, trust: Trust, period: float) -> Array:
        """Of the target (rad/s)."""
        self._elapsed += period
        jacobian = self._model.jacobian(target) * WEIGHTS[:, None]
        coasting = self._tool_twist * max(0.0, 1 - self._elapsed / _COASTING_TIME)
        steady = joint_rates(jacobian, coasting - self._carried(state, target, trust.base, period))

        latency = self._tuning.latency
        self._expected = self._expected + (target - self._expected) * period / (period + latency)
        giving = (state.position - self._sag - self._expected) * trust.joints / (_SLACKENING * latency)
        self._doubts_force |= norm(state.force) > self._overload + _WRONG_WAY
        if trust.force and not self._doubts_force:
            giving += self._yielding(state, jacobian, trust)
        speed = norm(jacobian.dot(giving))
        may_give = self._given < _FURTHEST and self._elapsed < _LONGEST
        giving *= min(1.0, _FASTEST / max(speed, 1e-9)) * may_give
        self._given += min(speed, _FASTEST) * period
        self.is_giving_way = may_give and speed * latency * self._tuning.stiffness > 1.0
        return steady + giving

    def _yielding(self, state: RobotState, jacobian: Array, trust: Trust) -> Array:
        wrench = weighted_wrench(state)
        load = wrench.dot(jacobian) * max(0.0, 1 - _BEARABLE / max(norm(wrench), 1e-9))
        if self._has_efforts and trust.joints.all():
            # A sensor whose zero has jumped, or whose sign is wrong, would lead the tool into the door.
            felt = state.torque - self._model.gravity(state.position)
            load = np.clip(load, np.minimum(felt, 0), np.maximum(felt, 0))
        stiffness = self._model.stiffness
        softest = np.linalg.eigvalsh((jacobian[:3] / stiffness).dot(jacobian[:3].T))[-1]
        return -_YIELDING * load / (stiffness * softest * self._tuning.stiffness * self._tuning.latency)

    def _carried(self, state: RobotState, target: Array, sees_base: bool, period: float) -> Array:
        """The twist that base and lift will give the tool by the time that the arm answers."""
        self._lift_rate += (state.lift - self._lift - self._lift_rate * period) / (period + SERVO_LAG)
        self._lift = state.lift
        self._base_twist = self._braked(self._base_twist, period)
        if sees_base:
            measured = state.base_velocity.dot(yaw_rotation(state.base[2]))
            self._base_twist += (measured - self._base_twist) * period / (period + _ODOMETRY_BLEND)
        lever = self._model.tool_pose(target).position
        return carried_twist(self._braked(self._base_twist, self._answer_time), self._lift_rate, lever)

    def _braked(self, twist: Array, duration: float) -> Array:
        base = self._model.description.base
        loss = base.max_acceleration * duration
        speeds = np.array([norm(twist[:2])] * 2 + [abs(twist[2]) * base.footprint])
        return twist * np.maximum(0.0, 1 - loss / np.maximum(speeds, 1e-9))
