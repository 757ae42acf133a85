"""The main pull: equilibrium point control, with the base on its planned path."""

import math
from dataclasses import dataclass

from skills.belief.belief import Belief
from skills.controllers.base_tracking import BaseTracking
from skills.planning.base_path import BasePath
from skills.ports import keyed
from skills.pulling.plan_base_path import keep_planning
from skills.pulling.puller import Puller
from skills.robot.geometry import Array, clamp
from skills.skill import CONTROL_PERIOD, NonNegative, Positive, Skill, Steps, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_BRAKING = 0.5  # m/s2
# An end stop may come early by this fraction of the goal's angle, if the radius is overrated.
_LEAST_EARLY, _MOST_EARLY, _EARLY_IN_SDS = 0.015, 0.04, 4.0
_RUNNING_FORCE_MEMORY = 0.5  # s
_LEANING_BAND = 5.0  # N over which the pull fades out against an end stop
_HOOK_FRACTION = 0.7  # of the end force, as a hook is pressed sideways too
_OF_THE_BREAKAWAY = 0.8  # the rest may have been inertia
_WAITING = 0.5  # m/s2 at which the pull slows for the base, as a heavy leaf would run on
_MOST_OF_IT = 0.8  # of the handle's path
_SLIDE_FRACTION = 0.82  # of the speed, as a slide may end anywhere
_RESERVE = 0.03  # m past the least travel, where an arm with no give stops short of the end stop
_PATIENCE = 0.5  # s for which the arm may be held back
_BASE_LAG = 0.15  # m behind its path at which the pull waits for the base


@dataclass(frozen=True)
class CompliantPull(Skill):
    """Pull along the estimated path while the base follows its own. A stop condition ends it.

    It fails by itself where arm and base have no room to go on. An arm that has no give along a slide
    stops once that is open enough.
    """

    NEEDS_FORCE_LIMIT = True

    mechanism: Belief | None = keyed("mechanism", "The mechanism, with an estimate of its joint.")
    path: BasePath | None = keyed("path", "For the base. It is planned again as the estimate moves.")
    speed: Positive = parameter(0.17, "Top speed of the handle, if the force limit allows it (m/s).")
    turn_rate: NonNegative = parameter(0.3, "A wide door may go faster than `speed`, up to this (rad/s).")
    end_speed: Positive = parameter(0.028, "Speed wherever an end stop is to be expected (m/s).")
    end_blow: NonNegative = parameter(
        0.0,
        "It may go faster than `end_speed`, if an end stop would add no more than this (N). "
        "Up to twice this, on a mechanism that took as much more to start than to keep moving.",
    )
    passing_speed: Positive = parameter(0.09, "The same for a door that is to be passed (m/s).")
    end_force: Positive = parameter(10.0, "How much harder to pull, once open enough, before stalling (N).")
    hook_force: NonNegative | None = parameter(None, "Pressing a hook on, in place of the scenario's (N).")
    replan_beyond: Positive = parameter(0.03, "How far the estimated goal may move before a new plan (m).")

    def run(self, task: Task) -> Steps:
        task.belief.follow(self.path)
        puller, tracking = Puller.carrying_on(task, self.hook_force, self.end_speed), BaseTracking(gain=2.0)
        running_force = float(task.force.dot(puller.tangent))
        end_force = self.end_force * (_HOOK_FRACTION if task.model.tool_kind == "hook" else 1.0)
        limits, followed_at = task.model.description.base, task.state.time
        was_whole = self.path is not None and self.path.is_whole
        for _ in keep_planning(task, self.replan_beyond):
            path, distance = task.belief.path, task.belief.articulation.distance
            if was_whole and path is not None and _leads_nowhere(task, path):
                message = f"The base's way on is a dead end, at {task.opening}."
                return Verdict(Outcome.UNREACHABLE, "workspace_boundary", message)
            if not (puller.is_held_back or (path is not None and path.is_overrun_at(distance))):
                followed_at = task.state.time
            elif task.state.time - followed_at > _PATIENCE:
                message = f"Arm and base have no room to go on, at {task.opening}."
                return Verdict(Outcome.UNREACHABLE, "workspace_boundary", message)
            if (
                task.belief.articulation.has_passed(math.inf, task.goal.min_travel + _RESERVE)
                and puller.is_rigid
            ):
                return Verdict(Outcome.OPENED, "travel_reached", f"It has slid out by {task.opening}.")
            force = float(task.force.dot(puller.tangent))
            if force < running_force + self.end_force / 3 or not task.is_open_enough:
                running_force += (force - running_force) * CONTROL_PERIOD / _RUNNING_FORCE_MEMORY
            speed = self._top_speed(task, self._end_speed(task, puller.impact, running_force))
            if task.is_open_enough:
                speed *= clamp((running_force + end_force - force) / _LEANING_BAND, 0, 1)

            twist: Array | None = None
            if path is not None:
                pose, slope = path.at(distance)
                wanted, speed = speed, min(speed, path.top_speed(limits, distance))
                speed *= clamp(2 * (1 - tracking.lag(limits, task.state.base, pose) / _BASE_LAG), 0, 1)
                speed = min(wanted, max(speed, puller.speed - _WAITING * CONTROL_PERIOD))
                twist = tracking.along(limits, task.state.base, pose, slope * puller.speed)
            yield puller.update(speed, twist)
        raise AssertionError("planning never ends")

    def _end_speed(self, task: Task, impact: float, running_force: float) -> float:
        """Wherever an end stop is to be expected."""
        given = self.passing_speed if task.goal.kind == "pass_through" else self.end_speed
        way = task.belief.articulation.direction
        borne = _OF_THE_BREAKAWAY * task.belief.breakaway.dot(
            task.belief.perceived.normal if way is None else way
        )
        blow = self.end_blow + clamp(borne - max(running_force, 0), 0, self.end_blow)
        return max(given / task.model.heft, blow / impact)

    def _top_speed(self, task: Task, end_speed: float) -> float:
        """Slow enough to brake for the goal."""
        articulation, fastest = task.belief.articulation, self.speed
        mechanism = articulation.mechanism
        if mechanism is not None and mechanism.radius is not None:
            doubt = _EARLY_IN_SDS * (mechanism.radius_sd or 0.0) / mechanism.radius
            earliest = (1 - clamp(doubt, _LEAST_EARLY, _MOST_EARLY)) * task.goal.angle
            remaining = (earliest - articulation.angle) * mechanism.radius - 0.005
            radius = min(mechanism.radius, task.priors.door.max_radius)
            fastest = max(fastest, self.turn_rate * radius * mechanism.certain)
        else:
            fastest *= _SLIDE_FRACTION
            remaining = task.goal.min_travel - articulation.distance
        braking = math.sqrt(end_speed**2 + 2 * _BRAKING * max(remaining, 0))
        return min(fastest, braking)


def _leads_nowhere(task: Task, path: BasePath) -> bool:
    """A better estimate has cut a searched path short. The base can shunt now, but not at its end."""
    mechanism = path.sweep.mechanism
    is_sure = not path.margins and mechanism.certain and mechanism.radius is not None
    return is_sure and path.end < _MOST_OF_IT * path.sweep.length and not task.is_open_enough
