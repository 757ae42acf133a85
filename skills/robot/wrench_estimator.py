"""Estimates the tool's wrench from the joints' torques, for an arm that has no wrist sensor.

The torque that inverse dynamics and friction do not explain is low-pass filtered, which amounts to
the momentum observer of De Luca and Mattone (2005). The wrench w is then the likeliest one for
J' w = residual, given how well each joint's torque is known and that a hand on a handle exerts
much force and little moment. So an arm of four joints still feels a force in every direction.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import Array, norm
from skills.robot.model import RobotModel
from skills.robot.readings import Readings

_SMOOTHING = 0.02  # s
_SLIDING = 0.01  # rad/s, from which a joint's friction is taken to be at its full size
_LEAST_TORQUE_NOISE, _TORQUE_OFFSET = 0.02, 0.1  # Nm
_MASS_ERROR = 0.1  # fraction by which the whole arm may be heavier than its model
_USUAL_VARIANCES = np.repeat([30.0, 1.5], 3)[:, None] ** 2  # of the wrench; N2, Nm2


@dataclass(frozen=True, slots=True, eq=False)
class Estimate:
    wrench: Array
    """Of the tool on the world, about the tool point, along the base's axes."""
    noise: Array
    """One standard deviation of each component, friction and model error included."""


class WrenchEstimator:
    def __init__(self, model: RobotModel) -> None:
        self._model, drives = model, model.drives
        self._stiction = (drives.coulomb + drives.static) / 2 * (not drives.torque_sensors)
        """How much friction takes from a joint at rest, which no model can tell, as a standard deviation."""
        self._torque_variances = (_LEAST_TORQUE_NOISE / model.joint_scale) ** 2 + self._stiction**2
        self._identity = np.eye(len(model.ready))
        self._weight_scale, self._offset = 1.0, np.zeros(len(model.ready))
        self._residual = np.zeros(len(model.ready))
        self._before: Readings | None = None

    def tare(self, untouched: Sequence[Readings]) -> None:
        """Learn the torques' noise and offsets, and the arm's true weight, from readings at rest."""
        scale, gravity = self._model.joint_scale, self._model.gravity(untouched[-1].position)
        residuals = [each.torque - self._model.gravity(each.position) for each in untouched]
        noise = np.maximum(np.std(residuals, axis=0), _LEAST_TORQUE_NOISE / scale)
        self._torque_variances = noise**2 + self._stiction**2
        offsets = (_TORQUE_OFFSET / scale) ** 2
        errors = np.diag(offsets + self._stiction**2) + _MASS_ERROR**2 * np.outer(gravity, gravity)
        weighted = np.linalg.solve(errors, np.mean(residuals, axis=0))
        self._weight_scale, self._offset = 1 + _MASS_ERROR**2 * gravity.dot(weighted), offsets * weighted
        self._residual, self._before = 0 * self._residual, None

    def update(self, readings: Readings) -> Estimate:
        """Call it for each reading in turn."""
        before = self._before or readings
        elapsed, self._before = readings.time - before.time, readings
        if elapsed > 0:
            unexplained = self._unexplained(before, readings, elapsed)
            if not math.isfinite(norm(unexplained)):  # It must not stay in the filter.
                return Estimate(np.full(6, np.nan), np.zeros(6))
            self._residual = self._residual + elapsed / (elapsed + _SMOOTHING) * (
                unexplained - self._residual
            )
        gain, noise = self._gain_at(readings.position)
        return Estimate(gain.dot(self._residual), noise)

    def _gain_at(self, position: Array) -> tuple[Array, Array]:
        """From the unexplained torques to the likeliest wrench, and the noise of that."""
        model = self._model
        jacobian = model.jacobian(position)
        misweighed = model.description.mass_spread / 2 * model.gravity(position)
        variances = self._torque_variances + misweighed * misweighed
        spread = jacobian * _USUAL_VARIANCES
        gain = np.linalg.solve(jacobian.T.dot(spread) + self._identity * variances, spread.T).T
        return gain, np.sqrt((gain * gain).dot(variances))

    def _unexplained(self, before: Readings, now: Readings, elapsed: float) -> Array:
        model, drives = self._model, self._model.drives
        acceleration = (now.velocity - before.velocity) / elapsed
        (x, y, _), heading = (now.base_velocity - before.base_velocity).tolist(), now.base[2]
        cos, sin = math.cos(heading) / elapsed, math.sin(heading) / elapsed
        carried = np.array((cos * x + sin * y, cos * y - sin * x, 0.0))
        needed = model.inverse_dynamics(now.position, now.velocity, acceleration, carried)
        rotors = drives.rotor_inertia * acceleration
        needed = self._weight_scale * (needed - rotors)
        if not drives.torque_sensors:  # The motor's current turns its rotor and its gears as well.
            sliding = np.tanh(now.velocity / (_SLIDING * model.joint_scale))
            needed += rotors + sliding * drives.resistance(now.velocity)
        return now.torque - needed - self._offset
