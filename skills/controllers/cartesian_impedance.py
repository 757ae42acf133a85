"""Cartesian impedance, turned into joint torques (Winiarski et al. 2013, equations 10-15)."""

from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import Array

_REGULARISER = 1e-6 * np.eye(6)


@dataclass(frozen=True)
class CartesianImpedance:
    """F = K e - B v along the tool's axis and nothing across it; tau = J^T F.

    Equations 10 to 12 are misprinted: here the spring draws the tool to the desired point, and the
    damper opposes its motion. Two weak springs are added. The paper's tool is bolted to the door, which
    turns it; a round bar turns in the fingers instead, so a rotary spring does what the bolts did.
    The other keeps a seventh joint from drifting, through the null space, and the tool does not feel it.
    """

    stiffness: float = 4000.0
    """N/m."""
    damping: float = 80.0
    """Ns/m."""
    turning_stiffness: float = 6.0
    """Nm/rad."""
    posture_stiffness: float = 3.0
    """Nm/rad."""
    posture_damping: float = 1.0
    """Nms/rad."""

    def update(
        self,
        *,
        axis: Array,
        error: Array,
        turn: Array,
        velocity: Array,
        jacobian: Array,
        posture_error: Array,
        joint_velocity: Array,
    ) -> Array:
        """Joint torques. Errors and `turn` lead from measured to desired, in the Jacobian's frame."""
        force = (self.stiffness * error.dot(axis) - self.damping * velocity.dot(axis)) * axis
        wrench = np.concatenate((force, self.turning_stiffness * turn))
        posture = self.posture_stiffness * posture_error - self.posture_damping * joint_velocity
        felt_at_tool = np.linalg.solve(jacobian.dot(jacobian.T) + _REGULARISER, jacobian.dot(posture))
        return (wrench - felt_at_tool).dot(jacobian) + posture
