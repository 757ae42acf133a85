"""Finding by trial which way a closed mechanism gives."""

from dataclasses import dataclass
from typing import Literal

from skills.motion import during, springs
from skills.robot.geometry import UP, Array, across, cross, norm, unit
from skills.skill import Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_SIDE_GAIN, _LEANING_GAIN = 0.01, 0.012  # m/s per N
_ACCELERATION = 0.7  # m/s2; any faster, and the smoothed force would come too late
_NEARLY, _HEADROOM = 4.0, 4.0  # N
_RELAXED, _LONGEST_RELAXING = 5.0, 0.8  # N, s
_GIVING = 0.002  # m
_LONGEST_TRY = 6.0  # s
_HOOK_FORCE = 5.0  # N


@dataclass(frozen=True)
class TryWay(Skill):
    """Lean on the handle in one direction, up to a force. Succeeds if it gives, or has given before."""

    NEEDS_FORCE_LIMIT = True

    way: Literal["pull", "push", "left", "right"] = parameter("pull", "As seen facing the mechanism.")
    force: Positive = parameter(45.0, "The most to apply; always less than the force threshold (N).")
    distance: Positive = parameter(0.012, "How far the handle must move (m).")
    speed: Positive = parameter(0.08, "Of the equilibrium point (m/s).")
    patience: Positive = parameter(0.25, "How long to keep up the full force (s).")

    def run(self, task: Task) -> Steps:
        if task.is_ajar:
            return done("gives")
        arm, direction, start = springs(task), self._direction(task), task.state.tool.position
        most = min(self.force, task.force_threshold - _HEADROOM)
        hooked = task.model.tool_kind == "hook"
        # A turned lever is kept pressed, and a hook is kept on its bar.
        side_force = _HOOK_FORCE * hooked * task.state.tool.rotation[:, 2] + task.turning * task.force
        farthest, since, speed = 0.0, task.state.time, 0.0
        for _ in during(task, _LONGEST_TRY):
            moved, force = (task.state.tool.position - start).dot(direction), task.force
            spare = most - (norm(force) if force.dot(direction) > 0 else 0.0)
            if moved > self.distance:
                task.progress.direction = direction
                return done("gives", f"It gives to a {self._words}.")
            if moved > farthest + _GIVING or spare > _NEARLY:
                farthest, since = max(moved, farthest), task.state.time
            elif task.state.time - since > self.patience:
                break
            speed = min(_LEANING_GAIN * spare, self.speed, speed + _ACCELERATION * arm.period)
            arm.move(speed * direction - _SIDE_GAIN * across(task.force - side_force, direction))
            yield arm.update(task.state)

        for _ in during(task, _LONGEST_RELAXING):
            if (leaning := task.force.dot(direction)) < _RELAXED:
                break
            speed = max(-_LEANING_GAIN * leaning, speed - 2 * _ACCELERATION * arm.period)
            arm.move(speed * direction - _SIDE_GAIN * across(task.force - side_force, direction))
            yield arm.update(task.state)
        return Verdict(Outcome.LOCKED, "locked", f"It does not give to a {self._words} of {most:.0f} N.")

    @property
    def _words(self) -> str:
        return self.way if self.way in ("pull", "push") else f"push to the {self.way}"

    def _direction(self, task: Task) -> Array:
        out = task.handle.normal
        left = unit(cross(out, UP))
        return {"pull": out, "push": -out, "left": left, "right": -left}[self.way]
