"""Gives the robot to one skill at a time, and checks the armed stop conditions on every sample."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

from skills.motion import hold_still
from skills.robot.command import Command
from skills.robot.geometry import norm
from skills.robot.state import RobotState
from skills.skill import CONTROL_PERIOD, Motion, Skill, StopCondition, Threshold
from skills.task import Supervision, Task
from skills.verdict import Outcome, Verdict

_PRE_EMPTED = Verdict(Outcome.ABORTED, "pre_empted", "Another skill took the robot over.")
_RISE = 1.03  # A skill that starts above the force limit may go on, as long as the force does not rise.
_GIVES_WAY_FROM = 0.5  # fraction of the force limit


@dataclass(eq=False)
class Activity:
    """A skill that was started, or a stop condition that was armed."""

    source: Skill | StopCondition
    steps: Generator[Any, None, Verdict]
    verdict: Verdict | None = None
    error: BaseException | None = None
    """What its code raised. The node that owns it raises this again, and so is named."""
    threshold: Threshold | None = None
    """What a stop condition last yielded."""

    @property
    def is_over(self) -> bool:
        return self.verdict is not None or self.error is not None


class SkillArbiter:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.owner: Activity | None = None
        self.conditions: list[Activity] = []
        self.has_news = False
        """Something has ended, so the tree should be ticked now rather than at its next turn."""
        self._holding: Motion | None = None
        self._supervision = task.supervision
        self._due = 0.0
        self._force_at_start = 0.0

    @property
    def period(self) -> float:
        """Until the next state sample."""
        return min(CONTROL_PERIOD, self._owner_period)

    def start(self, skill: Skill) -> Activity:
        if self.owner is not None:
            self._end(self.owner, _PRE_EMPTED)
        activity = self.owner = Activity(skill, skill.run(self.task))
        self._due, self._force_at_start = self.task.state.time, norm(self.task.state.force)
        self._supervise()
        self._enforce_latched()
        return activity

    def arm(self, condition: StopCondition) -> Activity:
        activity = Activity(condition, condition.watch(self.task))
        self.conditions.append(activity)
        return activity

    def cancel(self, activity: Activity) -> None:
        """Forget an activity. A skill that has lost the robot cannot stop its successor this way."""
        if activity is self.owner:
            self.owner = None
        elif activity in self.conditions:
            self.conditions.remove(activity)
        self._close(activity)
        self._supervise()

    def restart(self) -> None:
        """Begin every activity afresh from the present state, as after a pause."""
        for activity in (*self.conditions, self.owner):
            if activity is not None and not activity.is_over:
                self._close(activity)
                source = activity.source
                activity.steps = (
                    source.run(self.task) if isinstance(source, Skill) else source.watch(self.task)
                )

    def sense(self, state: RobotState) -> bool:
        """Take in a sample, and return whether a stop fired on it."""
        self.task.observe(state)
        fired = False
        for condition in self.conditions:
            if not condition.is_over:
                self._watch(condition)
                fired |= condition.is_over
        self._supervise()
        self._enforce_latched()
        return self._enforce_force_limit() or fired

    def act(self) -> Command | None:
        """This cycle's command, or None if the skill has just ended and the tree may start another."""
        if self.owner is None:
            return self.hold()
        self._holding = None
        now = self.task.state.time
        if self._owner_period > CONTROL_PERIOD:
            if now < self._due - CONTROL_PERIOD / 2:
                return self.task.command
            self._due = now + self._owner_period
        owner = self.owner
        command = self._advance(owner)
        if not owner.is_over and not isinstance(command, Command):
            owner.error, self.has_news = TypeError(f"it yielded {command!r}, not a Command"), True
        if owner.is_over:
            self.owner = None
            self._note_end(owner)
            self._supervise()
            return None
        return command

    def hold(self) -> Command:
        """Keep the robot still, compliantly. Pushed hard, it holds wherever it has been pushed to."""
        if self._holding is None or norm(self.task.force) > _GIVES_WAY_FROM * self.task.goal.force_limit:
            self._holding = hold_still(self.task)
        return next(self._holding)

    @property
    def _owner_period(self) -> float:
        return (
            self.owner.source.PERIOD
            if self.owner and isinstance(self.owner.source, Skill)
            else CONTROL_PERIOD
        )

    def _watch(self, condition: Activity) -> None:
        """Check a stop condition, and note in the belief what it has found."""
        threshold = self._advance(condition)
        condition.threshold = threshold if isinstance(threshold, Threshold) else None
        if condition.threshold and threshold.is_adapted:
            self.task.belief.tighten_threshold(threshold.force)
        if condition.verdict and condition.verdict.outcome is Outcome.SLIPPED:
            self.task.belief.lose_hold()

    def _supervise(self) -> None:
        """Tell the skill the lowest force threshold, and the stop conditions whether it is planning."""
        forces = [condition.threshold.force for condition in self.conditions if condition.threshold]
        is_planning = self.owner is not None and getattr(self.owner.source, "IS_PLANNING", False)
        lowest, last = min(forces, default=self.task.goal.force_limit), self._supervision
        # Unless this has changed, what a user's stop condition has set stays.
        if lowest != last.force_threshold or is_planning != last.is_planning:
            self.task.supervision = self._supervision = Supervision(lowest, is_planning)

    def _note_end(self, skill: Activity) -> None:
        if skill.verdict and skill.verdict.outcome is Outcome.BLOCKED:
            self.task.belief.note_obstacle()

    def _advance(self, activity: Activity) -> Any:
        try:
            return next(activity.steps)
        except StopIteration as end:
            if isinstance(end.value, Verdict):
                activity.verdict = end.value
            else:
                activity.error = TypeError(f"it returned {end.value!r}, not a Verdict")
        except (Exception, SystemExit) as error:
            activity.error = error
        self.has_news = True
        return None

    def _close(self, activity: Activity) -> None:
        """Its clean-up is a user's code too."""
        try:
            activity.steps.close()
        except (Exception, SystemExit) as error:
            activity.error, self.has_news = error, True

    def _enforce_latched(self) -> None:
        """A condition that has fired stops any skill until the tree has seen it."""
        for condition in self.conditions:
            if condition.is_over and self.owner is not None:
                self._end(self.owner, condition.verdict or _PRE_EMPTED)

    def _enforce_force_limit(self) -> bool:
        """The task's limit binds every skill, also one that runs beside no force threshold."""
        force, limit = norm(self.task.state.force), self.task.goal.force_limit
        if self.owner is None or force <= max(limit, _RISE * self._force_at_start):
            return False
        message = f"The force reached {force:.0f} N, over the limit of {limit:g} N."
        self._end(self.owner, Verdict(Outcome.BLOCKED, "force_limit", message))
        return True

    def _end(self, activity: Activity, verdict: Verdict) -> None:
        activity.verdict, self.has_news = verdict, True
        self._note_end(activity)
        self.cancel(activity)
