"""Refusing, before any motion, a task that a method was not made for."""

from dataclasses import dataclass

from skills.skill import Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict


@dataclass(frozen=True)
class Requires(Skill):
    """Fails at once unless the task's goal and the fitted tool are among those listed."""

    goal: str = parameter("open", "The goals that the tree can reach, separated by semicolons.")
    tool: str = parameter("hook;gripper", "The tools that it works with, separated by semicolons.")

    def run(self, task: Task) -> Steps:
        yield from ()
        for what, key, actual, listed in (
            ("goal", "task.goal", task.goal.kind, self.goal),
            ("tool", "robot.tool", task.model.tool_kind, self.tool),
        ):
            allowed = [name.strip() for name in listed.split(";")]
            if actual not in allowed:
                message = (
                    f"This tree needs the {what} {' or '.join(allowed)}, not {actual}. "
                    f"Change {key} or use another tree."
                )
                return Verdict(Outcome.FAILED, f"wrong_{what}", message)
        return done("suitable")
