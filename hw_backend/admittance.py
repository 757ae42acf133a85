"""Joint springs on an arm that only takes positions.

In contact, the position that is sent moves at

    feed-forward + (K (q_target - q) - J^T F) / (K T) - c d(J^T F / K)/dt

so at rest the force is that of the springs K, however stiff the drives are. The time constant T and
the lead c are those of a PI controller on a pure delay: they follow from the drives' stiffness and
the latency, and from nothing else.

That loop is too slow to follow a door, and feeding the commanded velocity forward would ram whatever
is in the way. So the tool is granted the commanded velocity only along the way it really moves.
"""

import numpy as np

from skills.robot.command import Command
from skills.robot.geometry import Array, clamp, norm, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_INTEGRAL_GAIN, _PROPORTIONAL_GAIN = 0.7, 0.5  # against a rigid wall; the first is per latency
_MOMENTUM = 0.6  # share of its own velocity that the tool keeps
_SPEED_UP = 2.0  # the most that is granted, as a multiple of the tool's speed
_CATCH_UP = 5.0  # 1/s, with the target, out of contact
SERVO_LAG = 0.015  # s
_SMOOTHING = 0.025  # s

_TOUCHING, _CLEAR = 3.0, 0.6  # N at least
_TOUCHING_IN_NOISE, _CLEAR_IN_NOISE = 4.0, 1.5  # standard deviations
_CONTACT_FADES = 0.3  # s for which it lasts, and then as long again in which it fades
_SQUEEZING = 0.003  # m by which the fingers are kept from their target

WEIGHTS = np.repeat([1.0, 0.15], 3)  # a radian counts as much as this many metres
_REGULARISER = 0.01**2 * np.eye(6)


class Admittance:
    """Twists are the tool's over the floor, along the base's axes, and weighted."""

    def __init__(
        self, model: RobotModel, max_torque: Array, state: RobotState, base_delay: float = 0.0
    ) -> None:
        """`base_delay` is the part of the latency for which the base's commands are held back too (s)."""
        self._model, self._max_torque = model, max_torque
        tuning = model.description.ros.admittance
        stiffer = max(1.0, tuning.stiffness / softest_stiffness(model))
        self._time_constant = stiffer * tuning.latency / _INTEGRAL_GAIN
        self._lead = _PROPORTIONAL_GAIN / stiffer
        self._lag = tuning.latency + SERVO_LAG - base_delay

        self._contact = 0.0
        self._deflection: Array | None = None
        self._wrench, self._wanted, self._actual = np.zeros((3, 6))
        self._earlier_base_twist = np.zeros(3)
        self._lift, self._lift_rate = state.lift, 0.0

    @property
    def is_in_contact(self) -> bool:
        return self._contact > 0

    @property
    def twist_in_contact(self) -> Array:
        """How the tool moves with what it touches; zero in the open."""
        return self._actual * min(self._contact, 1.0)

    def rate(
        self,
        command: Command,
        state: RobotState,
        sent: Array,
        base_twist: Array,
        coming: Array,
        period: float,
    ) -> Array:
        """How fast to move the position that was `sent`, while the base is sent a twist (rad/s).

        `coming` is by how much that twist and the lift's rate will have changed when a late arm moves.
        """
        jacobian, stiffness = self._jacobian(state), self._model.stiffness
        wrench = weighted_wrench(state)
        deflection = wrench.dot(jacobian) / stiffness
        change = 0.0 if self._deflection is None else (deflection - self._deflection) / period
        self._deflection = deflection
        yielding = deflection / self._time_constant + self._lead * change

        carried, soon_carried = self._carried(state, base_twist, coming, period)
        commanded = jacobian.dot(command.velocity)
        granted = self._granted(commanded + carried, jacobian.dot(state.velocity) + carried, period)
        springs = np.clip(
            command.stiffness * (command.position - state.position), -self._max_torque, self._max_torque
        )
        touching = joint_rates(jacobian, granted - soon_carried - commanded)
        touching += springs / stiffness / self._time_constant
        free = _CATCH_UP * (command.position - sent)
        contact = self._feel(wrench, state.force_noise, command.gripper < state.gripper - _SQUEEZING, period)
        return command.velocity + free + contact * (touching - free) - yielding

    def _jacobian(self, state: RobotState) -> Array:
        return self._model.jacobian(state.position) * WEIGHTS[:, None]

    def _carried(
        self, state: RobotState, base_twist: Array, coming: Array, period: float
    ) -> tuple[Array, Array]:
        """The twist that base and lift give the tool: now, and by the time the arm can answer."""
        self._lift_rate += (state.lift - self._lift - self._lift_rate * period) / (period + _SMOOTHING)
        self._lift = state.lift
        self._earlier_base_twist += (base_twist - self._earlier_base_twist) * period / (period + self._lag)
        to_base = yaw_rotation(state.base[2])
        lever = (state.tool.position[:2] - state.base[:2]).dot(to_base[:2, :2])
        measured = state.base_velocity.dot(to_base)
        soon = measured + base_twist - self._earlier_base_twist + coming[:3], self._lift_rate + coming[3]
        return carried_twist(measured, self._lift_rate, lever), carried_twist(*soon, lever)

    def _granted(self, wanted: Array, actual: Array, period: float) -> Array:
        share = period / (period + _SMOOTHING)
        self._wanted += share * (wanted - self._wanted)
        self._actual += share * (actual - self._actual)
        along = self._wanted.dot(self._actual) / (self._actual.dot(self._actual) + 1e-12)
        return _MOMENTUM * actual + (1 - _MOMENTUM) * clamp(along, 0, _SPEED_UP) * self._actual

    def _feel(self, wrench: Array, noise: float, is_squeezing: bool, period: float) -> float:
        """One in contact, zero in the open."""
        self._wrench += (wrench - self._wrench) * period / (period + _SMOOTHING)
        least, in_noise = (_CLEAR, _CLEAR_IN_NOISE) if self._contact > 1 else (_TOUCHING, _TOUCHING_IN_NOISE)
        if is_squeezing or norm(self._wrench) > max(least, in_noise * noise):
            self._contact = 2.0
        else:
            self._contact = max(0.0, self._contact - period / _CONTACT_FADES)
        return min(self._contact, 1.0)


def softest_stiffness(model: RobotModel) -> float:
    """Of the skills' springs, at the tool, in the ready posture (N/m)."""
    levers = model.jacobian(model.ready)[:3]
    return float(1 / np.linalg.eigvalsh((levers / model.stiffness).dot(levers.T)).max())


def weighted_wrench(state: RobotState) -> Array:
    """Along the base's axes."""
    return np.array((state.force, state.moment)).dot(yaw_rotation(state.base[2])).ravel() / WEIGHTS


def carried_twist(base_twist: Array, lift_rate: float, lever: Array) -> Array:
    """The weighted twist of a point of the base's frame that rides on base and lift."""
    forward, left, turn = base_twist.tolist()
    return np.array([forward - turn * lever[1], left + turn * lever[0], lift_rate, 0, 0, turn]) * WEIGHTS


def joint_rates(jacobian: Array, twist: Array) -> Array:
    return np.linalg.solve(jacobian.dot(jacobian.T) + _REGULARISER, twist).dot(jacobian)
