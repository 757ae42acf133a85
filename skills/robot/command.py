"""The one command that every control method writes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skills.backports import StrEnum
from skills.robot.geometry import Array
from skills.robot.model import RobotModel
from skills.robot.state import RobotState


class Capability(StrEnum):
    """Something that a skill asks of a robot, and that not every robot or backend offers."""

    JOINT_SPRINGS = "joint_springs"
    """Stiffness and damping about a target, be it by torque or by admittance."""
    JOINT_TORQUE = "joint_torque"
    """Feed-forward torque and passive joints."""
    HOOK = "hook"
    GRIPPER = "gripper"


@dataclass(frozen=True, slots=True, eq=False)
class Command:
    """The servo applies, on top of gravity compensation and within the joints' limits,

    torque + stiffness * (position - q) + damping * (velocity - dq/dt).
    """

    position: Array
    velocity: Array
    stiffness: Array
    damping: Array
    torque: Array
    base_twist: Array
    """Forward, left (m/s) and turning (rad/s), in the base's own frame."""
    lift: float
    """Target position (m)."""
    gripper: float
    """Target gap (m). The fingers squeeze whatever keeps them from it."""
    brakes: NDArray[np.bool_] | None = None
    """Joints to hold by their brakes, with the motor off. A robot with no brakes obeys the rest."""

    @staticmethod
    def resting(model: RobotModel, state: RobotState) -> "Command":
        """Stay compliantly where a state has the robot."""
        still = np.zeros_like(state.position)
        return Command(
            state.position,
            still,
            model.stiffness,
            model.damping,
            still,
            np.zeros(3),
            state.lift,
            state.gripper,
        )
