"""Virtual joint springs about an equilibrium point (Jain and Kemp 2010, equations 1, 3 and 4)."""

import numpy as np

from skills.robot.command import Command
from skills.robot.geometry import Array, Pose
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_STILL = np.zeros(3)
_SPEED_FRACTION = 0.8  # of each joint's top speed; the rest is left to the servo


class JointSprings:
    """Keeps the Cartesian equilibrium point where it is in the world, however base and lift move.

    It takes over from the last command with no step in force. Set `point`, `lift` and `gripper`,
    then call `update` once a period.
    """

    def __init__(
        self,
        model: RobotModel,
        state: RobotState,
        previous: Command,
        period: float,
        stiffness: Array | None = None,
    ) -> None:
        """A `stiffness` in place of the model's keeps each joint's damping ratio."""
        self._model, self.period = model, period
        self._stiffness = model.stiffness if stiffness is None else stiffness
        self._damping = model.damping * np.sqrt(self._stiffness / model.stiffness)
        self._max_step = _SPEED_FRACTION * model.max_speed * period
        self._no_torque = np.zeros_like(state.position)
        # Whatever effort the last command made, these springs begin by making the same.
        effort = previous.torque + previous.stiffness * (previous.position - state.position)
        self._joints = state.position + effort / self._stiffness
        self.point: Pose = Pose.planar(state.base) @ model.tool_pose(self._joints, state.lift)
        self.lift, self.gripper = previous.lift, previous.gripper
        self.shortfall = 0.0
        """How far the arm's equilibrium is from `point`; it grows where the arm cannot reach (m)."""
        self.pace = 1.0
        """The fraction of its last step that the joints' speeds allowed."""

    def move(self, velocity: Array) -> None:
        """Shift the equilibrium point by one period's worth of a velocity."""
        self.point = self.point.shifted(velocity * self.period)

    def update(self, state: RobotState, base_twist: Array = _STILL) -> Command:
        model, before = self._model, self._joints
        joints, self.shortfall = model.step_towards(
            before, Pose.planar(state.base).relative(self.point), state.lift
        )
        step = joints - before
        excess = max(1.0, (np.abs(step) / self._max_step).max())
        step, self.pace = step / excess, 1 / excess
        self._joints = before + step
        return Command(
            self._joints,
            step / self.period,
            self._stiffness,
            self._damping,
            self._no_torque,
            base_twist,
            self.lift,
            self.gripper,
        )
