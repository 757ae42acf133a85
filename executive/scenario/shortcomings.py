"""Says, before any motion, what a robot cannot do and why. These are warnings: the robot may still try."""

import math
from collections.abc import Iterator

import numpy as np

from sim_backend.spec import GeneratedMechanism
from skills.errors import Problem
from skills.robot import abilities
from skills.robot.model import RobotModel

_NARROW_DOORWAY, _ROOM_TO_PASS = 0.8, 0.1  # m; the second is for both sides together
_USUAL_HEIGHTS = 0.6, 1.1  # m, of handles
_STIFF_DOOR, _STIFF_LEVER = 40.0, 2.0  # N, Nm
_OVERHANG = 0.03  # m by which the URDF's base may exceed the footprint unremarked
_WITHOUT = {
    "pull": "move the tool straight back, so it opens no drawer",
    "sideways": "move the tool sideways, so it follows no swinging or sliding door",
    "up": "raise the tool and keep it level, so it works at one height and presses no lever",
    "yaw": "turn the tool about the vertical, so its fingers must slide round a swinging door's handle",
    "roll": "turn the tool about its own axis, so it turns no knob, and presses a lever with one finger",
}


def robot_shortcomings(model: RobotModel) -> Iterator[Problem]:
    """Against ordinary doors and furniture."""
    description, missing = model.description, abilities.missing_motions(model)
    problem = description.problem
    for motion in missing:
        yield problem("arm.joints", f"are too few: even with its base the robot cannot {_WITHOUT[motion]}")
    lowest, highest = abilities.handle_heights(model)
    if lowest > _USUAL_HEIGHTS[0] or highest < _USUAL_HEIGHTS[1]:
        yield problem("arm", f"reaches only handles from {lowest:.2f} to {highest:.2f} m above the floor")
    if (pull := abilities.strongest_pull(model)) < _STIFF_DOOR:
        yield problem("arm", f"is too weak for a fridge or a door closer: it pulls {pull:.0f} N at most")
    if (twist := abilities.strongest_twist(model)) < _STIFF_LEVER:
        yield problem("arm", f"is too weak for a stiff lever or knob: it turns the tool with {twist:.1f} Nm")
    if description.wrench == "joint_torques" and not (
        model.drives.torque_sensors or model.drives.coulomb.any()
    ):
        cause = "comes from motor currents, and friction that is not given would pass for a force"
        yield problem("wrench", cause, "Give arm.friction, or 'torque_sensors: true'.")
    if description.base.drive != "fixed":
        yield from _of_the_base(model)
    yield from (problem("urdf", f"has a flaw. {note}") for note in model.repairs)


def task_shortcomings(model: RobotModel, goal: str, mechanism: GeneratedMechanism) -> Iterator[str]:
    """Why the robot cannot reach a goal with this mechanism."""
    description, handle, height = model.description, mechanism.handle, mechanism.handle.height
    lowest, highest = abilities.handle_heights(model)
    if not lowest <= height <= highest:
        yield f"the handle is {height:.2f} m high, and it reaches from {lowest:.2f} to {highest:.2f} m"
    needed = mechanism.friction_force + mechanism.breakaway_force + mechanism.closer_force
    if goal != "close" and needed > (pull := abilities.strongest_pull(model)):
        yield f"it is too weak, as the mechanism needs {needed:.0f} N and its joints give {pull:.0f} N"
    is_latched = mechanism.latch != "none" and goal != "close"
    if is_latched and handle.kind == "knob" and "roll" in abilities.missing_motions(model):
        yield "it has too few joints to turn the knob"
    if goal != "pass_through":
        return
    if description.base.drive == "fixed":
        yield "its base is fixed"
    elif not description.scanners:
        yield "it has no scanner to find the doorway with"
    elif (width := abilities.passing_width(model)) + _ROOM_TO_PASS > (door := mechanism.width or 0.9):
        yield f"it is too wide, at {width:.2f} m, for a door of {door:.2f} m with its leaf in the way"
    elif mechanism.closer_force and model.has_short_arm:
        yield "the door shuts by itself, and its arm has too few joints to get clear of the leaf"


def _of_the_base(model: RobotModel) -> Iterator[Problem]:
    description = model.description
    problem, width = description.problem, abilities.passing_width(model)
    if width + _ROOM_TO_PASS > _NARROW_DOORWAY:
        cause = f"is {width:.2f} m wide, too wide for doors of less than {width + _ROOM_TO_PASS:.2f} m"
        yield problem("base", cause, "Give base.outline if it is not round." if model.is_round else "")
    if (
        not model.is_round
        and (radius := np.hypot(*model.outline.T).max()) > description.base.footprint + _OVERHANG
    ):
        cause = f"does not cover the base and what is held, which reach out {radius:.2f} m in the URDF"
        yield problem("base.footprint", cause, "Enlarge it, or fold those joints with 'held'.")
    if model.has_short_arm:
        cause = (
            "are too few to get clear of a door that shuts by itself, so it opens one but does not pass it"
        )
        yield problem("arm.joints", cause)
    if not description.scanners:
        cause = "has no scanner, so the robot sees no obstacle and passes no door"
        yield problem("base", cause, "Add 'scanner: {height: ...}' if it has one.")
    elif blind := abilities.blind_angle(model):
        cause = f"leaves {math.degrees(blind):.0f} degrees unseen, so it backs only over floor seen before"
        yield problem("scanner", cause)
