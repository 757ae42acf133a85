"""Drawing the arm in from any posture, by a way that touches nothing."""

from collections.abc import Generator

import numpy as np

from skills.controllers.whole_body import WholeBody
from skills.motion import during, waiting_for
from skills.planning.posture_path import plan_posture_path
from skills.robot.command import Command
from skills.robot.geometry import Array, Pose, norm
from skills.task import Task
from skills.verdict import Outcome, Verdict

_FAR = 2.5  # rad from the stowed posture, beyond which the arm is drawn in before the base moves
_PASSED, _STUCK_FOR, _LONGEST_LEG = 0.02, 1.0, 30.0  # rad, s, s
_SLACK, _SCAN_MARGIN = (
    0.002,
    0.03,
)  # m by which a posture may be nearer than the start; m from a scanned point
_STILL = np.zeros(3)

OBSTRUCTED = Verdict(Outcome.UNREACHABLE, "obstructed", "The tool met something on the way.")
_TRAPPED = Verdict(Outcome.UNREACHABLE, "arm_trapped", "The arm has no free way to its posture for driving.")


def nearest_turn(task: Task, posture: Array) -> Array:
    """A posture, with each endless joint at the turn nearest to where it is."""
    return task.state.position + task.model.way_to(task.state.position, posture)


def clear_the_way_in(
    task: Task, arm: WholeBody, max_force: float
) -> Generator[Command, None, Verdict | None]:
    """With the base at rest, bring the arm to where a short, straight move stows it."""
    goal, scan = nearest_turn(task, task.model.stowed), task.state.scan
    is_far = arm.distance_to(goal) > _FAR
    tall = scan.points if is_far and scan is not None else np.empty((0, 2))
    return (yield from move_joints(task, arm, goal, tall, max_force, all_the_way=is_far))


def move_joints(
    task: Task,
    arm: WholeBody,
    goal: Array,
    tall: Array,
    max_force: float,
    all_the_way: bool = True,
    tries: int = 400,
) -> Generator[Command, None, Verdict | None]:
    """Plan and follow a way to a posture, clear of the robot and of tall things at some points (n, 2).

    Unless `all_the_way`, it leaves out the last straight move.
    """
    model, start, lift = task.model, task.state.position, task.state.lift
    if arm.distance_to(goal) < _PASSED:
        return None
    base = Pose.planar(task.state.base)
    tall = (tall - base.position[:2]).dot(base.rotation[:2, :2])

    def rooms(posture: Array) -> Array:
        body, outside = model.collisions, _SCAN_MARGIN
        if len(tall):
            gaps = np.linalg.norm(body.spheres(posture, lift)[:, None, :2] - tall, axis=2).min(axis=1)
            outside = min(outside, (gaps - body.sphere_radii).min())
        return np.array((body.room(posture, lift), outside))

    least = np.minimum(rooms(start), rooms(goal)) - _SLACK
    planning = plan_posture_path(
        start, goal, model.lower, model.upper, lambda at: bool((rooms(at) >= least).all()), tries
    )
    path = yield from waiting_for(planning, lambda: arm.update(task.state))
    if path is None:
        return _TRAPPED
    for posture in path if all_the_way else path[:-1]:
        nearest, since = np.inf, task.state.time
        for _ in during(task, _LONGEST_LEG):
            if (left := arm.distance_to(posture)) < nearest - _PASSED:
                nearest, since = left, task.state.time
            if left < _PASSED or task.state.time - since > _STUCK_FOR:
                break
            if norm(task.force) > max_force:
                return OBSTRUCTED
            yield arm.fold(task.state, posture, _STILL)
    return _TRAPPED if all_the_way and arm.distance_to(goal) > _FAR / 2 else None
