"""The equilibrium point's motion during a pull (Jain and Kemp 2010, equations 2, 5 and 6)."""

import math
from dataclasses import dataclass

import pinocchio as pin

from skills.robot.geometry import Array, Pose, across, capped


@dataclass(frozen=True)
class EquilibriumPoint:
    """x[t] = x[t-1] + m[t] + h[t], where m operates the mechanism and h regulates the side force.

    Forces are those of the tool on the world. The paper steps 1 cm at 10 Hz and regulates one radial
    force; here both terms are rates, and h spans the whole plane across the tangent, so that the same
    law serves a hinge at any angle. The orientation follows the estimated leaf, and gives way to
    torque so that a firm grasp does not fight an estimate that is still rough.
    """

    side_gain: float = 0.01
    """m/s per N: the paper's 0.1 cm/N at 10 Hz."""
    turn_gain: float = 5.0
    """rad/s per rad of error from the estimated orientation."""
    max_turn_rate: float = 0.8
    torque_gain: float = 0.3
    """rad/s per Nm."""

    def update(
        self,
        point: Pose,
        *,
        tangent: Array,
        speed: float,
        giving_way: Array,
        rotation: Array,
        turning_away: Array,
        period: float,
        turn_rate: float = math.inf,
    ) -> Pose:
        """`giving_way` is -side_gain times the side force's error, and `turning_away` -torque_gain times
        the moment, each as far as the arm bears without chatter."""
        operate = speed * tangent
        hold_on = across(giving_way, tangent)
        follow = capped(self.turn_gain * pin.log3(rotation.dot(point.rotation.T)), self.max_turn_rate)
        turn = capped(follow + turning_away, turn_rate)
        return Pose(
            point.position + (operate + hold_on) * period, pin.exp3(turn * period).dot(point.rotation)
        )
