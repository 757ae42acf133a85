"""Base and lift bring the handle to the middle of the arm's workspace, round whatever the scan shows."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from skills.controllers.whole_body import WholeBody
from skills.gripping.aim import aim
from skills.gripping.reach import may_be_covered
from skills.motion import during, springs
from skills.obstacles import obstacles_on_the_way
from skills.planning.workspace import heading_of
from skills.ports import HandleSkill
from skills.pulling.puller import swivel_of
from skills.robot.geometry import Array, Pose, across, norm, yaw_rotation
from skills.skill import Motion, NonNegative, Positive, Steps, done, parameter
from skills.stowing import OBSTRUCTED, clear_the_way_in, nearest_turn
from skills.task import Task
from skills.trip import Trip
from skills.verdict import Outcome, Verdict

_STUCK_WITHIN, _STUCK_FOR = 0.005, 1.5  # m or rad, s
_LOOKING_RATE, _STILL_TURNING, _TOOL_GAP = 0.7, 0.1, 0.1  # rad/s, rad, m
_ON_THE_SPOT, _IN_LINE = 0.02, 0.09  # m
_ROLLS_FROM = 3.0  # times the distance of the hand-over
_DOUBTFUL_REACH = 0.05  # m, one cell of the workspace's map


@dataclass(frozen=True)
class Approach(HandleSkill):
    """Drive base and lift, with the arm drawn in, until the handle is in the middle of its workspace.

    Where there is no room for that, the base takes the next best place. It drives round what it sees.
    A robot whose scanners leave a blind sector first turns to look into it.
    """

    tolerance: Positive = parameter(0.02, "How near to its place the base must come (m).")
    max_force: Positive = parameter(20.0, "A force on the tool that means something is in the way (N).")
    timeout: Positive = parameter(60.0, "When to give up (s).")
    hand_over: NonNegative = parameter(
        0.0,
        "How much of the base's way may be left to a `Reach` that follows, so that both move at once (m).",
    )

    def run(self, task: Task) -> Steps:
        handle = task.handle
        if not len(task.workspace.interior(task.workspace.facing)[0]):
            message = f"The arm cannot reach a handle {handle.position[2]:.2f} m above the floor."
            return Verdict(Outcome.UNREACHABLE, "out_of_reach", message)
        if task.model.description.base.drive == "fixed" and (gap := _beyond_reach(task)) > _DOUBTFUL_REACH:
            message = f"The handle is about {gap:.2f} m outside the workspace, and the base is fixed."
            return Verdict(Outcome.UNREACHABLE, "out_of_reach", message)
        task.workspace.swivelling(swivel_of(task))  # It takes several periods, so build it before moving.
        lift = task.lift_for(handle.position[2])
        return (
            yield from drive(task, None, lift, self.tolerance, self.max_force, self.timeout, self.hand_over)
        )


def drive(
    task: Task,
    place: Array | None,
    lift: float,
    tolerance: float = 0.02,
    max_force: float = 20.0,
    timeout: float = 60.0,
    hand_over: float = 0.0,
) -> Steps:
    """Drive to a base pose, with the arm drawn in. With no pose given, to the best one for the handle."""
    arm, most = springs(task), max_force + norm(task.force)
    task.belief.head_for(None)
    arm.obstacles = partial(obstacles_on_the_way, task)
    if failure := (yield from clear_the_way_in(task, arm, most)):
        return failure
    yield from _look_round(task, arm)
    trip, moved = Trip(task, arm, place, lift), task.state
    for _ in during(task, timeout):
        if not trip.still_holds():
            if failure := (yield from trip.plan()):
                return failure
            moved = task.state
        state = task.state
        if trip.has_arrived(tolerance):
            return done("arrived")
        if norm(task.force) > most:
            return OBSTRUCTED
        if trip.last_stretch(_ROLLS_FROM * hand_over) is not None and _is_nimble(task):
            trip.roll_tool_to(aim(task).rotation)
            if (stance := trip.last_stretch(hand_over)) is not None and _has_a_way_in(task):
                task.belief.head_for(stance)
                return done("nearly_there")
        shifts = (
            norm(state.base - moved.base),
            abs(state.lift - moved.lift),
            norm(state.position - moved.position),
        )
        if max(shifts) > _STUCK_WITHIN:
            moved = state
        elif state.time - moved.time > _STUCK_FOR and not trip.tries_again():
            break
        yield trip.command()
    return Verdict(Outcome.UNREACHABLE, "approach_stalled", "The base did not get to its place.")


def _is_nimble(task: Task) -> bool:
    """The base parks in a straight line, and the arm can make up at once for whatever it does."""
    return task.model.description.base.drive == "holonomic" and not (task.impact or task.model.has_short_arm)


def _has_a_way_in(task: Task) -> bool:
    model, handle = task.model, task.handle
    in_front = handle.position + (model.tool.tip + _TOOL_GAP / 2) * handle.normal
    is_in_line = norm(across(task.state.tool.position - handle.position, handle.normal)) < _IN_LINE
    return is_in_line and not may_be_covered(task, in_front)


def _look_round(task: Task, arm: WholeBody) -> Motion:
    """Turn on the spot until the scanners have covered the floor nearby, on to which a pull may back."""
    limits, stowed = task.model.description.base, nearest_turn(task, task.model.stowed)
    for sense in (1.0, -1.0) if limits.drive != "fixed" else ():
        start, moved = task.state.base, task.state
        while len(task.coverage.unseen()) and abs(task.state.base[2] - start[2]) < math.tau:
            if norm(task.state.base[:2] - start[:2]) > _ON_THE_SPOT:
                break  # It is dodging a corner, behind which the tool would meet what the scan cannot show.
            if abs(task.state.base[2] - moved.base[2]) > _STILL_TURNING:
                moved = task.state
            elif task.state.time - moved.time > _STUCK_FOR:
                break
            yield arm.fold(
                task.state,
                stowed,
                np.array([0.0, 0.0, sense * min(limits.max_turn_rate, _LOOKING_RATE)]),
                _TOOL_GAP,
            )


def _beyond_reach(task: Task) -> float:
    handle = task.handle
    tool = Pose(handle.position, yaw_rotation(math.atan2(-handle.normal[1], -handle.normal[0])))
    tool = Pose.planar(task.state.base).relative(tool)
    points, _ = task.workspace.interior(heading_of(tool))
    return float(np.linalg.norm(points - tool.position[:2], axis=1).min(initial=norm(tool.position[:2])))
