"""Small motions from which skills are made."""

import math
from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

import numpy as np
import pinocchio as pin

from skills.controllers.base_tracking import BaseTracking
from skills.controllers.force_limit import ForceLimit
from skills.controllers.joint_springs import JointSprings
from skills.controllers.whole_body import WholeBody
from skills.obstacles import obstacles_of
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, norm
from skills.skill import CONTROL_PERIOD, Motion
from skills.task import Task

_TURN_RATE = 1.8  # rad/s, on average over a glide
_SHORTEST_GLIDE, _SLOWEST_PACE = 0.25, 0.05  # s, and of its own pace
_PARKING_FRACTION = 0.9  # of the base's acceleration limit
_PARKED, _LONGEST_PARKING = 0.03, 1.0  # m, s
_RELAXING_TIME = 0.08  # s, a time constant
_FASTEST_RELAXING = 0.4  # m/s; any faster, and the damping would kick back

_Plan = TypeVar("_Plan")


def springs(task: Task) -> WholeBody:
    """The whole-body controller, taking over from the last command."""
    force = ForceLimit(task.model, task.goal.force_limit, task.impact)
    return WholeBody(task.model, task.state, task.command, CONTROL_PERIOD, force, lambda: obstacles_of(task))


def waiting_for(
    planning: Generator[None, None, _Plan], meanwhile: Callable[[], Command]
) -> Generator[Command, None, _Plan]:
    """Do a slice of a planner's work in each period, and return its plan."""
    while True:
        try:
            next(planning)
        except StopIteration as end:
            return end.value
        yield meanwhile()


def during(task: Task, duration: float) -> Iterator[float]:
    """The fraction of a duration that has passed, on each turn of a loop that yields commands."""
    start = task.state.time
    while (elapsed := task.state.time - start) < duration - 1e-9:
        yield elapsed / duration


def smooth(fraction: float) -> float:
    """From 0 to 1, starting and ending at rest."""
    return (1 - math.cos(math.pi * fraction)) / 2


def glide(task: Task, arm: JointSprings, target: Pose, speed: float) -> Motion:
    """Move the equilibrium point in a straight line, from rest to rest. It waits for slow joints."""
    start = arm.point
    if task.impact:
        speed = min(speed, task.goal.force_limit / task.impact)
    shift, turn = target.position - start.position, pin.log3(target.rotation @ start.rotation.T)
    duration, elapsed = max(norm(shift) / speed, norm(turn) / _TURN_RATE, _SHORTEST_GLIDE), 0.0
    while elapsed < duration - 1e-9:
        done, then = smooth(elapsed / duration), task.state.time
        arm.point = Pose(start.position + done * shift, pin.exp3(done * turn) @ start.rotation)
        yield arm.update(task.state)
        elapsed += (task.state.time - then) * max(arm.pace, _SLOWEST_PACE)
    arm.point = target
    yield arm.update(task.state)


def glide_while_parking(task: Task, arm: WholeBody, target: Pose, speed: float, stance: Array) -> Motion:
    """As `glide`, while base and lift cover the last of a free, straight way to a pose and to `arm.lift`.

    The tool starts with their velocity, and `speed` is what the arm adds.
    """
    limits, start, first = task.model.description.base, arm.point, task.state
    to_go = np.append(stance[:2] - first.base[:2], arm.lift - first.lift)
    shift, turn = target.position - start.position, pin.log3(target.rotation @ start.rotation.T)
    parking = math.sqrt(2 * norm(to_go[:2]) / (_PARKING_FRACTION * limits.max_acceleration))
    duration = max(norm(shift - to_go) / speed, norm(turn) / _TURN_RATE, parking, _SHORTEST_GLIDE)
    lift, elapsed = arm.lift, 0.0
    while elapsed < duration + _LONGEST_PARKING:
        state, done = task.state, smooth(min(elapsed / duration, 1))
        carried = np.append(state.base[:2] - first.base[:2], state.lift - first.lift)
        position = start.position + done * shift + (1 - done) * carried
        arm.point = Pose(position, pin.exp3(done * turn) @ start.rotation)
        arm.lift = lift  # Where it has helped the arm, it comes back.
        yield arm.update(state, BaseTracking().update(limits, state.base, stance))
        if done == 1 and norm(to_go - carried) < _PARKED:
            return
        elapsed += (task.state.time - state.time) * max(arm.pace, _SLOWEST_PACE)


def hold_still(task: Task) -> Motion:
    """Stop base and lift, and let the springs go slack where the tool is now. It never ends."""
    arm, tool = springs(task), task.state.tool
    arm.lift, arm.carriers_help = task.state.lift, False
    while True:
        stretch = norm(tool.position - arm.point.position)
        fraction = CONTROL_PERIOD / max(_RELAXING_TIME, stretch / _FASTEST_RELAXING)
        turn = pin.log3(tool.rotation @ arm.point.rotation.T)
        position = arm.point.position + fraction * (tool.position - arm.point.position)
        arm.point = Pose(position, pin.exp3(fraction * turn) @ arm.point.rotation)
        yield arm.update(task.state)
