"""The limits that every command passes on its way to the controllers, whatever the tree does."""

import math

import numpy as np

from skills.robot.command import Command
from skills.robot.geometry import Array, capped, clamp, norm
from skills.robot.interface import RobotFaultError
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_MOBILITY = {"holonomic": (1, 1, 1), "differential": (1, 0, 1), "fixed": (0, 0, 0)}


class Limiter:
    """Remembers what was sent last, beginning with where the robot is. Periods are in real seconds."""

    def __init__(self, model: RobotModel, state: RobotState) -> None:
        self._model, self._limits = model, model.description.ros.limits
        self._speed = model.description.ros.speed
        self._max_speed = self._limits.joint_speed * model.max_speed
        self.max_torque: Array = self._limits.torque * model.max_torque
        self.position: Array = state.position
        self.lift = state.lift
        self.twist: Array = np.zeros(3)

    def next_position(self, rate: Array, period: float) -> Array:
        """All joints are slowed alike, which keeps the tool's direction."""
        step = rate * period
        largest = np.minimum(self._max_speed * period, self._limits.step * self._model.joint_scale)
        step /= max(1.0, (np.abs(step) / largest).max())
        # A joint that starts outside its limits may come back, and is not snapped back.
        lower = np.minimum(self._model.lower, self.position)
        upper = np.maximum(self._model.upper, self.position)
        self.position = np.minimum(np.maximum(self.position + step, lower), upper)
        return self.position

    def effort(self, springs: Array, state: RobotState) -> Array:
        """No torque may drive a joint further beyond its range or its top speed."""
        model, position, velocity = self._model, state.position, state.velocity
        most = np.where((position >= model.upper) | (velocity >= self._max_speed), 0, self.max_torque)
        least = np.where((position <= model.lower) | (velocity <= -self._max_speed), 0, -self.max_torque)
        weight = weight_on_motors(model, position)
        total = np.clip(weight + np.clip(springs, least, most), -self.max_torque, self.max_torque)
        return total - weight if model.description.ros.arm.carries_own_weight else total

    def next_lift(self, target: float, period: float) -> float:
        step = self._speed * self._limits.joint_speed * self._model.max_lift_speed * period
        lowest, highest = self._model.lift_range
        target = clamp(target, min(lowest, self.lift), max(highest, self.lift))
        self.lift += clamp(target - self.lift, -step, step)
        return self.lift

    def gap(self, target: float) -> float:
        return clamp(target, 0.0, self._model.max_gap)

    def next_twist(self, target: Array, period: float) -> Array:
        base = self._model.description.base
        wanted, step = target * _MOBILITY[base.drive], base.max_acceleration * period
        travel = capped(wanted[:2], self._speed * base.max_speed)
        turn = clamp(wanted[2], -self._speed * base.max_turn_rate, self._speed * base.max_turn_rate)
        turn_change = clamp(turn - self.twist[2], -step / base.footprint, step / base.footprint)
        self.twist = self.twist + np.array([*capped(travel - self.twist[:2], step), turn_change])
        return self.twist

    def require_following(self, state: RobotState) -> None:
        errors = np.abs(self.position - state.position) / self._model.joint_scale
        if errors.max() > self._limits.following_error:
            joint = self._model.description.arm.joints[errors.argmax()]
            raise RobotFaultError(
                "following_error",
                f"The joint '{joint}' is {errors.max():.2f} rad from its target. "
                "The arm is blocked, or its controller is inactive or takes the joints in another order.",
            )


def weight_on_motors(model: RobotModel, position: Array) -> Array:
    """The torques that the motors must add to carry the arm."""
    return model.gravity(position) * (not model.description.arm.counterbalanced)


def require_valid(command: Command, joints: int) -> None:
    arrays = (command.position, command.velocity, command.stiffness, command.damping, command.torque)
    if any(np.shape(array) != (joints,) for array in arrays) or np.shape(command.base_twist) != (3,):
        raise RobotFaultError("invalid_command", f"A command does not fit an arm of {joints} joints.")
    if not math.isfinite(np.sum(arrays) + norm(command.base_twist) + command.lift + command.gripper):
        raise RobotFaultError("invalid_command", "A command holds something that is not a number.")
    if min(command.stiffness.min(), command.damping.min()) < 0:
        raise RobotFaultError("invalid_command", "A command has a negative stiffness or damping.")
