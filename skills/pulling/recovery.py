"""What may help a pull that has been stopped."""

from dataclasses import dataclass

import numpy as np

from skills.controllers.base_tracking import BaseTracking
from skills.motion import during
from skills.planning.footprint import footprint_of
from skills.planning.margin import margin_for
from skills.planning.workspace import heading_of
from skills.ports import HandleSkill
from skills.pulling.plan_base_path import shunt, surroundings_now
from skills.pulling.puller import Puller
from skills.robot.geometry import clamp, norm, wrap
from skills.skill import NonNegative, Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_SLACK, _EASING_GAIN, _FASTEST_EASING = 3.0, 0.005, 0.15  # N, m/s per N, m/s
_ARRIVED = 0.02  # m
_WORTH_MOVING = 0.04  # m
_LONGEST_MOVE = 4.0  # s
_LOOK_AHEAD = 0.3  # m of a slide

_NOWHERE = Verdict(Outcome.UNREACHABLE, "workspace_boundary", "The base has nowhere better to stand.")


@dataclass(frozen=True)
class WaitForObstacle(HandleSkill):
    """Stop pressing on whatever is in the way, keep the handle, and wait."""

    seconds: NonNegative = parameter(3.0, "s.")
    back_off: NonNegative = parameter(0.01, "How far a mechanism that shuts by itself may do so (m).")

    def run(self, task: Task) -> Steps:
        puller, place = Puller(task), task.belief.articulation.distance - self.back_off
        pressing = True
        for _ in during(task, self.seconds):
            force = float(task.force.dot(puller.tangent))
            if pressing and (force < _SLACK or task.belief.articulation.distance < place):
                pressing, place = False, task.belief.articulation.distance
            yield (
                puller.update(-min(_EASING_GAIN * force, _FASTEST_EASING))
                if pressing
                else puller.hold_at(place)
            )
        return done("waited")


@dataclass(frozen=True)
class MakeRoom(HandleSkill):
    """Keep the handle still, and move the base to where the arm has most room to go on."""

    distance: Positive = parameter(0.35, "The farthest that the base may move (m).")

    def run(self, task: Task) -> Steps:
        state, limits = task.state, task.model.description.base
        if limits.drive == "fixed" or task.model.has_short_arm or task.belief.articulation.mechanism is None:
            message = f"The arm is at the edge of its reach, at {task.opening}, and the base cannot help."
            return Verdict(Outcome.UNREACHABLE, "workspace_boundary", message)
        if not footprint_of(task.model).moves_freely:
            look_ahead = task.belief.articulation.distance + _LOOK_AHEAD
            if (yield from shunt(task, look_ahead)):
                return done("room_made")
            # A new plan may still use what is left of the path, or ask for another grip.
            path, distance = task.belief.path, task.belief.articulation.distance
            has_a_way = path is not None and path.end > distance + _WORTH_MOVING
            may_regrip = task.belief.sweep_to_stand_for is None
            return done("no_better_place") if has_a_way or may_regrip else _NOWHERE
        facing = heading_of(state.tool)
        heading = state.base[2] + clamp(wrap(facing - state.base[2]), -0.5, 0.5)
        margin = margin_for(task.workspace, surroundings_now(task), state.tool.position[:2], facing, heading)
        middle = margin.middle(state.base[:2], self.distance)
        if middle is None or norm(middle - state.base[:2]) < _WORTH_MOVING:
            return _NOWHERE
        puller, place, target = (
            Puller(task),
            task.belief.articulation.distance,
            np.array([*middle, heading]),
        )
        for _ in during(task, _LONGEST_MOVE):
            if norm(middle - task.state.base[:2]) < _ARRIVED:
                break
            yield puller.hold_at(place, BaseTracking(gain=2.0).update(limits, task.state.base, target))
        return done("room_made")
