"""Force control through the arm's springs, with no cross-talk between force and moment."""

import numpy as np
import pinocchio as pin

from skills.controllers.joint_springs import JointSprings
from skills.robot.geometry import Array, Pose, norm, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_RATE = 8.0  # 1/s; the joints' dampers would make a faster loop chatter
_LARGEST_ERROR = np.repeat((13.0, 1.0), 3)  # N and Nm; they bound the speed of a tool that is free
_USABLE, _LEAST_SPARE, _SHORTEST_LEVER = 0.85, 0.3, 0.01  # of a motor's torque; m
_TILTED_BY, _TILTING_RATE, _FASTEST_TILT = 0.8, 25.0, 0.5  # Nm, 1/s, rad/s
_DAMPING = 1e-4 * np.eye(6)  # of the inverse near a singularity


class WrenchServo:
    """Moves the equilibrium by dq = rate * K^-1 J' error + J^+ twist, where K is the joints' stiffness.

    Against a rigid handle each component of the error then decays by itself, at the same rate on any arm.
    A load bends the springs by decimetres, so dq is mapped to the equilibrium point by that point's own
    Jacobian. Make one in each period; all six-vectors are in the tool's frame.
    """

    def __init__(self, model: RobotModel, state: RobotState, equilibrium: Array) -> None:
        self._model, self._equilibrium, self._heading = model, equilibrium, yaw_rotation(state.base[2])
        self._position = state.position
        to_tool = state.tool.rotation.T.dot(self._heading)
        jacobian = model.jacobian(state.position)
        self._jacobian = np.vstack((to_tool.dot(jacobian[:3]), to_tool.dot(jacobian[3:])))

    @property
    def roll_compliance(self) -> float:
        """About the tool's axis (rad/Nm)."""
        return float((self._jacobian[3] ** 2 / self._model.stiffness).sum())

    def tilt_rate(self, error: Array) -> Array:
        """About the tool's y and z axes (rad/s), to give way to more moment than `move` keeps up with."""
        size = max(norm(error[4:]), _TILTED_BY)
        compliance = (self._jacobian[4:] ** 2 / self._model.stiffness).sum(axis=1)
        rate = _TILTING_RATE * compliance * error[4:] * (1 - _TILTED_BY / size)
        return np.clip(rate, -_FASTEST_TILT, _FASTEST_TILT)

    def strongest(self, force: Array, moment: float) -> float:
        """The most force (N) in a direction that the motors bear, beside a moment about the tool's axis."""
        model = self._model
        weight = 0.0 if model.description.arm.counterbalanced else np.abs(model.gravity(self._position))
        spare = _USABLE * model.max_torque - weight - np.abs(self._jacobian[3]) * moment
        levers = np.maximum(np.abs(force.dot(self._jacobian[:3])), _SHORTEST_LEVER * model.joint_scale)
        return float((np.maximum(spare, _LEAST_SPARE * model.max_torque) / levers).min())

    def move(self, arm: JointSprings, error: Array, twist: Array) -> None:
        """`error` is the wanted wrench less the measured one, and `twist` the tool's expected motion."""
        jacobian = self._jacobian
        rates = _RATE * np.clip(error, -_LARGEST_ERROR, _LARGEST_ERROR).dot(jacobian) / self._model.stiffness
        rates += np.linalg.solve(jacobian.dot(jacobian.T) + _DAMPING, twist).dot(jacobian)
        step = self._model.jacobian(self._equilibrium).dot(rates) * arm.period
        turn = pin.exp3(self._heading.dot(step[3:]))
        arm.point = Pose(arm.point.position + self._heading.dot(step[:3]), turn.dot(arm.point.rotation))
