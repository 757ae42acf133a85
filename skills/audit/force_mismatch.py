"""Compares the force sensor with the arm's joint torques, which feel the same force independently."""

from collections import deque

import numpy as np

from skills.robot.geometry import Array, clamp, norm, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.state import RobotState
from skills.skill import CONTROL_PERIOD

_PERIOD = 0.05  # s
_SAMPLES = 6  # that must agree
_DAMPING = 0.05  # m; keeps the fit from inventing forces in directions that the joints hardly feel
_UNEXPLAINED = 0.25  # share of the torques; beyond it they come from a contact on the arm, not from the tool
_STEADY = 0.25  # m/s2 and rad/s2 of base and lift; beyond it the arm's inertia would pass for a force
_MASS_ERROR = 0.05
_SLOW = 0.8  # rad/s, all joints together


class ForceMismatch:
    """Finds the force b at the tool for which torque - gravity - J' (force, moment) = J' (b, 0)."""

    def __init__(self, model: RobotModel, tolerance: float) -> None:
        self._model, self._tolerance = model, tolerance
        drives = model.drives
        self._friction = (drives.coulomb + drives.static + _SLOW * drives.viscous) * (
            not drives.torque_sensors
        )
        self._recent: deque[Array] = deque(maxlen=_SAMPLES)
        self._before: RobotState | None = None
        self._lift_speed = 0.0

    def lasting(self, state: RobotState, stiffness: Array | float = 0.0) -> float | None:
        """The mismatch (N), once it has stayed above the tolerance, and the same way round, for 0.3 s.

        `stiffness` is that of the joints' springs in the last command.
        """
        before = self._before or state
        if self._before is not None and state.time - before.time < _PERIOD - 1e-6:
            return None
        self._before = state
        if state is before or not self._is_steady(before, state):
            return None
        acceleration = (state.velocity - before.velocity) / (state.time - before.time)
        # A moving target steps once a period, so the torque is a sawtooth. Stiffened springs make it count.
        ripple = np.maximum(stiffness - self._model.stiffness, 0) * abs(state.velocity) * CONTROL_PERIOD / 2
        mismatch = self._mismatch(state, acceleration, ripple)
        if mismatch is None or (self._recent and mismatch.dot(self._recent[0]) < self._tolerance**2):
            self._recent.clear()
        if mismatch is not None:
            self._recent.append(mismatch)
        return norm(np.mean(self._recent, axis=0)) if len(self._recent) == _SAMPLES else None

    def _is_steady(self, before: RobotState, state: RobotState) -> bool:
        elapsed = state.time - before.time
        lift_speed_before, self._lift_speed = self._lift_speed, (state.lift - before.lift) / elapsed
        change = norm(state.base_velocity - before.base_velocity) + abs(self._lift_speed - lift_speed_before)
        return change < _STEADY * elapsed and norm(state.velocity) < _SLOW

    def _mismatch(self, state: RobotState, acceleration: Array, ripple: Array) -> Array | None:
        """In the base's frame; None if it is within the tolerance or no force at the tool explains it."""
        model, heading = self._model, yaw_rotation(state.base[2])
        jacobian = model.jacobian(state.position)
        wrench = np.concatenate((state.force.dot(heading), state.moment.dot(heading)))
        gravity = model.gravity(state.position)
        torques = state.torque - gravity - wrench.dot(jacobian)
        torques -= model.inertia(state.position).dot(acceleration)
        if model.drives.torque_sensors:  # They sit past the rotors.
            torques += model.drives.rotor_inertia * acceleration
        if gravity.any():  # No arm weighs just what its model says.
            torques -= gravity * clamp(torques.dot(gravity) / gravity.dot(gravity), -_MASS_ERROR, _MASS_ERROR)
        levers, friction = jacobian[:3], self._friction + ripple
        # Friction and ripple may account for this much of each torque, either way.
        torques -= np.minimum(np.maximum(torques, -friction), friction)
        if norm(torques) <= 2 * _DAMPING * self._tolerance:  # The damped fit can make no more of so little.
            return None
        force = np.linalg.solve(levers.dot(levers.T) + _DAMPING**2 * np.eye(3), levers.dot(torques))
        unexplained = torques - force.dot(levers)
        unexplained -= np.clip(unexplained, -friction, friction)
        if norm(force) <= self._tolerance or norm(unexplained) > _UNEXPLAINED * norm(torques):
            return None
        return force
