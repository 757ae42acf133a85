"""Keeping the fitted hinge true while the base's wheels slip, which bends the handle's believed path.

A hand with a firm grip turns with the door, and a slip of the wheels hardly changes that angle. Round an
upright bar the hand swivels freely, and tells nothing.
"""

import math

from skills.estimation.mechanism import Mechanism
from skills.robot.geometry import UP, Array, across, cross, norm
from skills.task import Task

_FIRM_FROM = math.radians(10)  # that the hand has turned in the estimation pull
_HAND_TOLERANCE = math.radians(1)
_FIRM_FRACTION, _LOOSE_FRACTION = 0.03, 0.3  # of the radius: how far a fit may put the hinge from its prior


def hand_turn(task: Task) -> float:
    """About the vertical, from how it would hold the closed door (rad)."""
    closed, now = task.belief.grip.rotation[:, 0], task.state.tool.rotation[:, 0]
    return math.atan2(cross(closed, now)[2], closed[:2].dot(now[:2]))


def has_firm_grip(task: Task) -> bool:
    """To be asked after the estimation pull."""
    return not holds_upright_bar(task) and abs(hand_turn(task)) >= _FIRM_FROM


def holds_upright_bar(task: Task) -> bool:
    direction = task.belief.perceived.direction
    return direction is not None and bool(abs(direction[2]) > math.sqrt(0.5))


def pole(start: Array, end: Array, turn: float) -> Array:
    """The point about which a turn about the vertical takes one point to another."""
    return (start + end) / 2 + cross(UP, end - start) / (2 * math.tan(turn / 2))


def trust_hand(task: Task) -> None:
    """Put the hinge where the hand's turn has it, unless the fit agrees with that."""
    articulation, turn = task.belief.articulation, hand_turn(task)
    if articulation.start is None or articulation.point is None or not has_firm_grip(task):
        return
    centre = pole(articulation.start, articulation.point, turn)
    radius, fitted = norm(across(articulation.start - centre, UP)), articulation.mechanism
    hinge = None
    if fitted is None or fitted.radius is None or norm(fitted.origin - centre) > _FIRM_FRACTION * radius:
        radius_sd = radius * _HAND_TOLERANCE / abs(turn)
        hinge = Mechanism("revolute", math.copysign(1, turn) * UP, centre, radius, radius_sd, True)
    articulation.set_hinge_prior((centre, _FIRM_FRACTION * radius), hinge)


def trust_fit(task: Task) -> None:
    """Let later fits refine the present hinge, but not overturn it."""
    fitted = task.belief.articulation.mechanism
    if fitted is not None and fitted.certain and fitted.radius is not None:
        task.belief.articulation.set_hinge_prior((fitted.origin, _LOOSE_FRACTION * fitted.radius))
