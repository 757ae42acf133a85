"""A tool twist in the world, carried out by a position servo (Lutscher et al. 2010, II-B and II-D)."""

import math

import numpy as np

from skills.robot.command import Command
from skills.robot.geometry import Array, yaw_rotation
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_SINGULARITY_DAMPING = 0.01  # m
_POSTURE_RATE = 0.5  # 1/s, towards the ready posture in the null space
_SPEED_FRACTION = 0.8  # of each joint's top speed; the rest is left to the servo


class ResolvedRate:
    """dq/dt = J^+ (twist - what base and lift already give the tool), integrated into the servo's target.

    The paper leaves out how the arm cancels the base. Here it is the base's measured velocity, fed
    forward. `stiffening` multiplies the robot's soft joint springs. It takes over from the last command
    with no step in force. Set `lift`, then call `update` once a period.
    """

    def __init__(
        self, model: RobotModel, state: RobotState, previous: Command, period: float, stiffening: float = 5.0
    ) -> None:
        self._model, self._period, self._gripper = model, period, previous.gripper
        self._stiffness, self._damping = stiffening * model.stiffness, math.sqrt(stiffening) * model.damping
        effort = previous.torque + previous.stiffness * (previous.position - state.position)
        self._joints = state.position + effort / self._stiffness
        self._last_lift = state.lift
        self.lift = previous.lift

    def update(
        self, state: RobotState, velocity: Array, angular_velocity: Array, base_twist: Array
    ) -> Command:
        model, before = self._model, self._joints
        carried = carried_by_base(state)
        carried[2], self._last_lift = (state.lift - self._last_lift) / self._period, state.lift
        in_world = np.concatenate((velocity, angular_velocity)) - carried
        twist = in_world.reshape(2, 3).dot(yaw_rotation(state.base[2])).ravel()

        jacobian, relax = model.jacobian(before), _POSTURE_RATE * (model.ready - before)
        gram = jacobian.dot(jacobian.T) + _SINGULARITY_DAMPING**2 * np.eye(6)
        rates = relax + np.linalg.solve(gram, twist - jacobian.dot(relax)).dot(jacobian)
        rates /= max(1.0, (np.abs(rates) / (_SPEED_FRACTION * model.max_speed)).max())
        self._joints = np.clip(before + rates * self._period, model.lower, model.upper)
        return Command(
            self._joints,
            (self._joints - before) / self._period,
            self._stiffness,
            self._damping,
            np.zeros_like(before),
            base_twist,
            self.lift,
            self._gripper,
        )


def carried_by_base(state: RobotState) -> Array:
    """The twist that the base's measured motion gives the tool, in the world: linear, then angular."""
    vx, vy, turn = state.base_velocity.tolist()
    x, y = (state.tool.position[:2] - state.base[:2]).tolist()
    return np.array([vx - turn * y, vy + turn * x, 0.0, 0.0, 0.0, turn])
