"""Finding by trial which way a closed mechanism gives."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from typing import Literal

from skills.controllers.whole_body import WholeBody
from skills.motion import during, springs
from skills.ports import HandleSkill
from skills.pulling.puller import hook_bearing
from skills.robot.command import Command
from skills.robot.geometry import UP, Array, across, cross, norm, unit
from skills.skill import Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_SIDE_GAIN, _LEANING_GAIN = 0.01, 0.008  # m/s per N
_RAMP = 0.2  # s to full speed; any sooner, and the smoothed force would come too late
_EASING = 1.4  # m/s2
_NEARLY, _HEADROOM = 4.0, 4.0  # N
_RELAXED, _LONGEST_RELAXING = 5.0, 0.8  # N, s
_GIVING = 0.002  # m
_LONGEST_TRY = 6.0  # s
_HOOK_FRACTION = 0.65  # of the speed: a hook settles on its bar with a jolt, which grows with the load
_PLAINLY_AJAR = math.radians(7)


@dataclass(frozen=True)
class TryWay(HandleSkill):
    """Lean on the handle in one direction, up to a force. Succeeds if it gives, or has given before."""

    NEEDS_FORCE_LIMIT = True

    way: Literal["pull", "push", "left", "right"] = parameter("pull", "As seen facing the mechanism.")
    force: Positive = parameter(45.0, "The most to apply; always less than the force threshold (N).")
    distance: Positive = parameter(0.012, "How far the handle must move (m).")
    speed: Positive = parameter(0.045, "Of the equilibrium point (m/s).")
    patience: Positive = parameter(0.25, "How long to keep up the full force (s).")

    def run(self, task: Task) -> Steps:
        if task.belief.is_ajar:
            return done("gives")
        direction, start = self._direction(task), task.state.tool.position
        if task.model.tool_kind == "hook" and self.way != "pull" and not _points_along(task, direction):
            return Verdict(Outcome.LOCKED, "locked", f"The hook, as it lies, cannot give a {self._words}.")
        if self._would_shut_it(task):
            return Verdict(
                Outcome.LOCKED, "locked", f"The door stands ajar, and a {self._words} would shut it."
            )
        # A door that is slightly ajar gives both ways, until it is shut.
        ajar = abs(task.belief.wall.leaf_turn) if task.belief.wall else 0.0
        distance = self.distance + (task.priors.door.max_radius * ajar if ajar < _PLAINLY_AJAR else 0.0)
        if self.way in ("left", "right") and task.belief.articulation.start is not None:
            # An earlier try may have let a light slide creep open. Shutting it again is not giving.
            distance += max(0.0, float((task.belief.articulation.start - start).dot(direction)))
        arm, most = springs(task), min(self.force, task.supervision.force_threshold - _HEADROOM)
        if (yield from self._lean(task, arm, direction, distance, most)):
            task.belief.articulation.set_direction(direction)
            return done("gives", f"It gives to a {self._words}.")
        moved = (task.state.tool.position - start).dot(direction)
        if task.belief.wall and task.belief.articulation.start is not None and moved > self.distance:
            task.belief.find_shut_at(task.belief.articulation.start + moved * direction)
        message = f"It does not give to a {self._words} of {most:.0f} N"
        if most < self.force:
            return Verdict(
                Outcome.BLOCKED, "force_threshold", f"{message}, and the force limit allows no more."
            )
        return Verdict(Outcome.LOCKED, "locked", f"{message}.")

    def _lean(
        self, task: Task, arm: WholeBody, direction: Array, distance: float, most: float
    ) -> Generator[Command, None, bool]:
        """Returns whether the handle moved the distance. If not, the force is taken off again."""
        # A turned lever is kept pressed, and a hook is kept on its bar.
        side_force = task.belief.grip.turning * task.force
        top_speed = self.speed
        if task.model.tool_kind == "hook":
            side_force = task.priors.tool.hook_force * hook_bearing(task.state.tool.rotation, direction)
            top_speed *= _HOOK_FRACTION
        start, farthest, since, speed = task.state.tool.position, 0.0, task.state.time, 0.0

        def move() -> Command:
            giving = arm.give_to_force(task.state, across(task.force - side_force, direction), _SIDE_GAIN)
            arm.move(speed * direction + across(giving, direction))
            return arm.update(task.state)

        for _ in during(task, _LONGEST_TRY):
            moved, force = (task.state.tool.position - start).dot(direction), task.force
            spare = most - (norm(force) if force.dot(direction) > 0 else 0.0)
            if moved > distance:
                return True
            if moved > farthest + _GIVING or spare > _NEARLY:
                farthest, since = max(moved, farthest), task.state.time
            elif task.state.time - since > self.patience:
                break
            speed = min(_LEANING_GAIN * spare, top_speed, speed + top_speed * arm.period / _RAMP)
            yield move()
        for _ in during(task, _LONGEST_RELAXING):
            if (leaning := task.force.dot(direction)) < _RELAXED:
                break
            speed = max(-_LEANING_GAIN * leaning, speed - _EASING * arm.period)
            yield move()
        return False

    def _would_shut_it(self, task: Task) -> bool:
        wall = task.belief.wall
        if wall is None or abs(wall.leaf_turn) < _PLAINLY_AJAR:
            return False
        return wall.offset(task.handle.position) < 0 and self.way != "push"

    @property
    def _words(self) -> str:
        return self.way if self.way in ("pull", "push") else f"push to the {self.way}"

    def _direction(self, task: Task) -> Array:
        out = task.handle.normal
        left = unit(cross(out, UP))
        return {"pull": out, "push": -out, "left": left, "right": -left}[self.way]


def _points_along(task: Task, direction: Array) -> bool:
    return bool(task.state.tool.rotation[:, 2].dot(direction) > 0.7)
