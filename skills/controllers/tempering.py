"""Keeps force feedback from chattering in the directions in which the arm is hard to move."""

import numpy as np

from skills.robot.geometry import Array, norm, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

# With the task's smoothing, a loop oscillates from a gain of 4 if it is two periods late, as a force that
# jumps is, and from 7 if it is one. Both loops can shake the same joints, so their gains add up.
_FORCE_LOOP_GAIN, _MOMENT_LOOP_GAIN = 1.5, 5.0
_SAME_POSTURE = 0.05  # rad


class Tempering:
    """Scales a wrench down, direction by direction, before a controller gives way to it.

    Against a rigid mechanism the joints' dampers turn the speed of giving way straight back into force.
    They are several times as strong along the arm's reach as across it, and with a straight wrist a
    small turn of the tool takes the whole arm. One gain cannot suit all of these.
    """

    def __init__(self, model: RobotModel, force_gain: float, moment_gain: float = 0.0) -> None:
        """The gains are the controller's, in m/s per N and rad/s per Nm."""
        self._model = model
        self._force_share, self._moment_share = force_gain / _FORCE_LOOP_GAIN, moment_gain / _MOMENT_LOOP_GAIN
        self._posture: Array | None = None
        self._for_force = self._for_moment = np.eye(3)

    def force(self, state: RobotState, force: Array) -> Array:
        self._follow(state)
        return self._for_force.dot(force)

    def moment(self, state: RobotState, moment: Array) -> Array:
        self._follow(state)
        return self._for_moment.dot(moment)

    def _follow(self, state: RobotState) -> None:
        posture = np.append(state.position, state.base[2])
        if self._posture is not None and norm(posture - self._posture) < _SAME_POSTURE:
            return
        self._posture, to_base = posture, yaw_rotation(-state.base[2])
        rates = self._model.inverse_jacobian(state.position)
        self._for_force = self._scaling(rates[:, :3].dot(to_base), self._force_share)
        self._for_moment = self._scaling(rates[:, 3:].dot(to_base), self._moment_share)

    def _scaling(self, rates: Array, fraction: float) -> Array:
        dampings, directions = np.linalg.eigh((rates.T * self._model.damping).dot(rates))
        return (directions / np.maximum(fraction * dampings, 1)).dot(directions.T)
