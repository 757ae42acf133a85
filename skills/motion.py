"""Small motions from which skills are made."""

import math
from collections.abc import Iterator
from dataclasses import replace

import pinocchio as pin

from skills.controllers.joint_springs import JointSprings
from skills.robot.command import Command
from skills.robot.geometry import Pose, capped, norm
from skills.skill import CONTROL_PERIOD, Motion
from skills.task import Task

_TURN_RATE = 1.8  # rad/s, on average over a glide
_STOWING_RATE = 1.5  # rad/s
_SHORTEST_GLIDE = 0.25  # s
_RELAXING_TIME = 0.08  # s, a time constant
_FASTEST_RELAXING = 0.4  # m/s; any faster, and the damping would kick back


def springs(task: Task) -> JointSprings:
    """The arm's springs, taking over from the last command."""
    return JointSprings(task.model, task.state, task.command, CONTROL_PERIOD)


def during(task: Task, duration: float) -> Iterator[float]:
    """The fraction of a duration that has passed, on each turn of a loop that yields commands."""
    start = task.state.time
    while (elapsed := task.state.time - start) < duration - 1e-9:
        yield elapsed / duration


def smooth(fraction: float) -> float:
    """From 0 to 1, starting and ending at rest."""
    return (1 - math.cos(math.pi * fraction)) / 2


def glide(task: Task, arm: JointSprings, target: Pose, speed: float) -> Motion:
    """Move the equilibrium point in a straight line, from rest to rest."""
    start = arm.point
    if task.impact:
        speed = min(speed, task.goal.force_limit / task.impact)
    shift, turn = target.position - start.position, pin.log3(target.rotation @ start.rotation.T)
    for fraction in during(task, max(norm(shift) / speed, norm(turn) / _TURN_RATE, _SHORTEST_GLIDE)):
        done = smooth(fraction)
        arm.point = Pose(start.position + done * shift, pin.exp3(done * turn) @ start.rotation)
        yield arm.update(task.state)
    arm.point = target
    yield arm.update(task.state)


def stow(task: Task) -> Command:
    """The last command, with the arm one period nearer to its posture for driving."""
    command = task.command
    step = capped(task.model.stowed - command.position, _STOWING_RATE * CONTROL_PERIOD)
    return replace(command, position=command.position + step, velocity=step / CONTROL_PERIOD)


def hold_still(task: Task) -> Motion:
    """Stop base and lift, and let the springs go slack where the tool is now. It never ends."""
    arm, tool = springs(task), task.state.tool
    arm.lift = task.state.lift
    while True:
        stretch = norm(tool.position - arm.point.position)
        fraction = CONTROL_PERIOD / max(_RELAXING_TIME, stretch / _FASTEST_RELAXING)
        turn = pin.log3(tool.rotation @ arm.point.rotation.T)
        position = arm.point.position + fraction * (tool.position - arm.point.position)
        arm.point = Pose(position, pin.exp3(fraction * turn) @ arm.point.rotation)
        yield arm.update(task.state)
