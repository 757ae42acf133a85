"""Keeps force feedback from chattering in the directions in which the arm is hard to move."""

import numpy as np

from skills.robot.geometry import Array, norm, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

# With the task's smoothing, a loop oscillates from a gain of 4 if it is two periods late, as a force that
# jumps is, and from 7 if it is one. Both loops can shake the same joints, so their gains add up.
_FORCE_LOOP_GAIN, _MOMENT_LOOP_GAIN = 1.5, 5.0
_SAME_POSTURE = 0.05  # rad


class GainScaling:
    """Multiplies a force or a moment by a gain that is capped, direction by direction.

    Against a rigid mechanism the joints' dampers turn the speed of giving way straight back into force.
    They are several times as strong along the arm's reach as across it, and with a straight wrist a
    small turn of the tool takes the whole arm. One gain cannot suit all of these.
    """

    def __init__(self, model: RobotModel) -> None:
        self._model = model
        self._posture: Array | None = None
        self._dampings: list[tuple[Array, Array]] = []

    def force(self, state: RobotState, force: Array, gain: float) -> Array:
        """A velocity, for a gain in m/s per N."""
        dampings, directions = self._principal_dampings(state)[0]
        return directions.dot(
            force.dot(directions) * gain / np.maximum(gain * dampings / _FORCE_LOOP_GAIN, 1)
        )

    def moment(self, state: RobotState, moment: Array, gain: float) -> Array:
        """An angular velocity, for a gain in rad/s per Nm."""
        dampings, axes = self._principal_dampings(state)[1]
        return axes.dot(moment.dot(axes) * gain / np.maximum(gain * dampings / _MOMENT_LOOP_GAIN, 1))

    def _principal_dampings(self, state: RobotState) -> list[tuple[Array, Array]]:
        posture = np.append(state.position, state.base[2])
        if self._posture is None or norm(posture - self._posture) >= _SAME_POSTURE:
            rates, to_base = self._model.inverse_jacobian(state.position), yaw_rotation(-state.base[2])
            parts = (rates[:, :3].dot(to_base), rates[:, 3:].dot(to_base))
            self._posture = posture
            self._dampings = [np.linalg.eigh((part.T * self._model.damping).dot(part)) for part in parts]
        return self._dampings
