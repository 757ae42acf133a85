"""Cartesian impedance, turned into joint torques (Winiarski et al. 2013, equations 10-15)."""

from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import Array

_REGULARISER = 1e-6 * np.eye(6)


@dataclass(frozen=True)
class CartesianImpedance:
    """F = K e - B v along the tool's axis and nothing across it; tau = J^T F.

    Equations 10 to 12 are misprinted: here the spring draws the tool to the desired point, and the
    damper opposes its motion. Three terms are added:

    - The paper's tool is bolted to the door, which turns it. A round bar turns in the fingers instead,
      so a rotary spring does what the bolts did.
    - The paper's arm hides its joints' friction with torque sensors. Here the wrist's sensor takes most
      of it out of the roll, where it would wedge the fingers askew on the bar.
    - A spring in the null space keeps a seventh joint from drifting. The tool does not feel it.
    """

    stiffness: float = 4000.0
    """N/m."""
    damping: float = 80.0
    """Ns/m."""
    turning_stiffness: float = 15.0
    """Nm/rad."""
    roll_relief: float = 2.0
    """Nm given way for each Nm felt about the tool's axis. The shipped wrist chatters at 4."""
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
        moment: Array,
        jacobian: Array,
        posture_error: Array,
        joint_velocity: Array,
    ) -> Array:
        """Joint torques. Errors lead from measured to desired, and `moment` is the tool's on the world.

        All vectors are in the Jacobian's frame.
        """
        force = (self.stiffness * error.dot(axis) - self.damping * velocity.dot(axis)) * axis
        turning = self.turning_stiffness * turn - self.roll_relief * moment.dot(axis) * axis
        wrench = np.concatenate((force, turning))
        posture = self.posture_stiffness * posture_error - self.posture_damping * joint_velocity
        felt_at_tool = np.linalg.solve(jacobian.dot(jacobian.T) + _REGULARISER, jacobian.dot(posture))
        return (wrench - felt_at_tool).dot(jacobian) + posture
