"""The main pull: equilibrium point control, with the base on its planned path."""

import math
from dataclasses import dataclass

from skills.belief.belief import Belief
from skills.controllers.base_tracking import BaseTracking
from skills.planning.base_path import BasePath
from skills.ports import keyed
from skills.pulling.plan_base_path import keep_planning
from skills.pulling.puller import Puller
from skills.robot.geometry import Array, clamp, norm
from skills.skill import CONTROL_PERIOD, NonNegative, Positive, Skill, Steps, parameter
from skills.task import Task

_BRAKING = 0.2  # m/s2
_EARLY = 0.96  # of the goal's angle, where an end stop may be if the radius is overrated
_RUNNING_FORCE_MEMORY = 0.5  # s
_LEANING_BAND = 5.0  # N over which the pull fades out against an end stop
_HOOK_FRACTION = 0.7  # of the end force, as a hook is pressed sideways too
_BASE_LAG = 0.15  # m behind its path at which the pull waits for the base


@dataclass(frozen=True)
class CompliantPull(Skill):
    """Pull along the estimated path while the base follows its own. Only a stop condition ends it."""

    NEEDS_FORCE_LIMIT = True

    mechanism: Belief | None = keyed("mechanism", "The mechanism, with an estimate of its joint.")
    path: BasePath | None = keyed("path", "For the base. It is planned again as the estimate moves.")
    speed: Positive = parameter(0.14, "Top speed of the handle (m/s).")
    turn_rate: NonNegative = parameter(0.3, "A wide door may go faster than `speed`, up to this (rad/s).")
    end_speed: Positive = parameter(0.028, "Speed wherever an end stop is to be expected (m/s).")
    passing_speed: Positive = parameter(0.09, "The same for a door that is to be passed (m/s).")
    end_force: Positive = parameter(10.0, "How much harder to pull, once open enough, before stalling (N).")
    hook_force: NonNegative | None = parameter(None, "Pressing a hook on, in place of the scenario's (N).")
    replan_beyond: Positive = parameter(0.03, "How far the estimated goal may move before a new plan (m).")

    def run(self, task: Task) -> Steps:
        task.belief.follow(self.path)
        puller, tracking = Puller(task, self.hook_force, self.end_speed), BaseTracking(gain=2.0)
        running_force = float(task.force.dot(puller.tangent))
        end_force = self.end_force * (_HOOK_FRACTION if task.model.tool_kind == "hook" else 1.0)
        for _ in keep_planning(task, self.replan_beyond):
            force = float(task.force.dot(puller.tangent))
            if force < running_force + self.end_force / 3 or not task.is_open_enough:
                running_force += (force - running_force) * CONTROL_PERIOD / _RUNNING_FORCE_MEMORY
            speed = self._top_speed(task)
            if task.is_open_enough:
                speed *= clamp((running_force + end_force - force) / _LEANING_BAND, 0, 1)

            twist: Array | None = None
            if task.belief.path is not None:
                pose, slope = task.belief.path.at(task.belief.articulation.distance)
                speed *= clamp(2 * (1 - norm(pose[:2] - task.state.base[:2]) / _BASE_LAG), 0, 1)
                twist = tracking.update(
                    task.model.description.base, task.state.base, pose, slope * puller.speed
                )
            yield puller.update(speed, twist)
        raise AssertionError("planning never ends")

    def _top_speed(self, task: Task) -> float:
        """Slow enough to brake for the goal."""
        articulation, mechanism, fastest = (
            task.belief.articulation,
            task.belief.articulation.mechanism,
            self.speed,
        )
        if mechanism is not None and mechanism.radius is not None:
            remaining = (_EARLY * task.goal.angle - articulation.angle) * mechanism.radius - 0.005
            radius = min(mechanism.radius, task.priors.door.max_radius)
            fastest = max(fastest, self.turn_rate * radius * mechanism.certain)
        else:
            remaining = task.goal.min_travel - articulation.distance
        end_speed = self.passing_speed if task.goal.kind == "pass_through" else self.end_speed
        braking = math.sqrt((end_speed / task.model.heft) ** 2 + 2 * _BRAKING * max(remaining, 0))
        return min(fastest, braking)
