"""Instant nodes with which a tree asks about the task, or changes its mind."""

from dataclasses import replace
from typing import ClassVar

from py_trees.common import Status

from behaviours.node import SUCCESS, Action, Condition
from behaviours.ports import Port
from skills.task import Task
from skills.verdict import Outcome


class OpenEnough(Condition):
    """Whether the pull that has just been stopped got past the minimum opening. If so, it is `opened`."""

    def holds(self) -> bool:
        task: Task = self.context.driver.task
        stop = self.context.last_failure
        if stop is None or stop.outcome not in (Outcome.BLOCKED, Outcome.UNREACHABLE):
            return False
        if not (task.feels_handle and task.is_open_enough):
            return False
        self.verdict = replace(stop, outcome=Outcome.OPENED, message=f"{stop.message} That is open enough.")
        return True


class CausedBy(Condition):
    """Whether the latest failure had one of some reasons or outcomes."""

    INPUT_PORTS: ClassVar = {"cause": Port(str, description="Reasons or outcomes, separated by semicolons.")}

    def holds(self) -> bool:
        failure = self.context.last_failure
        causes = {cause.strip() for cause in self.get_input("cause").split(";")}
        return failure is not None and bool(causes & {failure.reason, failure.outcome})


class AimElsewhere(Action):
    """After a miss, move on to the next guess: the hook's other side, then points round the handle."""

    def on_start(self) -> Status:
        self.context.driver.task.misses += 1
        return SUCCESS


class FirstObstacle(Condition):
    """Whether the mechanism has moved, and this is the first time that something has stopped it."""

    def holds(self) -> bool:
        task: Task = self.context.driver.task
        task.obstacles_met += 1
        return task.is_ajar and task.obstacles_met == 1


class WasPushed(Condition):
    """Whether the mechanism is a door that opens away from the side on which the robot started."""

    def holds(self) -> bool:
        doorway = self.context.driver.task.doorway
        return doorway is not None and doorway.pushed


class HookedSideways(Condition):
    """Whether a hook lies on an upright bar, which it could as well catch from the other side."""

    def holds(self) -> bool:
        task: Task = self.context.driver.task
        is_level = abs(task.state.tool.rotation[2, 2]) < 0.5
        return task.model.tool_kind == "hook" and task.perceived.kind == "bar" and bool(is_level)


class AssumeShut(Action):
    """Take the door's handle to be where it is when shut, until it is seen or felt elsewhere."""

    def on_start(self) -> Status:
        progress = self.context.driver.task.progress
        if progress.is_revolute:
            progress.turn_to(0.0)
        return SUCCESS
