"""Keeps force feedback from chattering in the directions in which the arm is hard to move."""

import math
from functools import cached_property

import numpy as np

from skills.robot.geometry import Array, yaw_rotation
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
        self._posture: list[float] | None = None
        self._along, self._about = _CappedGain(np.eye(3), 1.0), _CappedGain(np.eye(3), 1.0)

    def force(self, state: RobotState, force: Array, gain: float) -> Array:
        """A velocity, for a gain in m/s per N."""
        self._follow(state)
        return self._along.matrix(gain).dot(force)

    def moment(self, state: RobotState, moment: Array, gain: float) -> Array:
        """An angular velocity, for a gain in rad/s per Nm."""
        self._follow(state)
        return self._about.matrix(gain).dot(moment)

    def _follow(self, state: RobotState) -> None:
        posture = [*state.position.tolist(), state.base[2]]
        if self._posture is None or math.dist(posture, self._posture) >= _SAME_POSTURE:
            rates, to_base = self._model.inverse_jacobian(state.position), yaw_rotation(-state.base[2])
            along, about, damping = rates[:, :3].dot(to_base), rates[:, 3:].dot(to_base), self._model.damping
            self._posture = posture
            self._along = _CappedGain((along.T * damping).dot(along), _FORCE_LOOP_GAIN)
            self._about = _CappedGain((about.T * damping).dot(about), _MOMENT_LOOP_GAIN)


class _CappedGain:
    """Along each principal direction of the damping, gain times damping stays within a loop gain."""

    def __init__(self, damping: Array, loop_gain: float) -> None:
        self._damping, self._loop_gain = damping, loop_gain
        self._gain, self._matrix = math.nan, damping

    @cached_property
    def _principal(self) -> tuple[Array, Array]:
        return np.linalg.eigh(self._damping)

    def matrix(self, gain: float) -> Array:
        if gain != self._gain:
            dampings, directions = self._principal
            gains = [gain / max(gain * damping / self._loop_gain, 1) for damping in dampings.tolist()]
            self._gain, self._matrix = gain, (directions * gains).dot(directions.T)
        return self._matrix
