"""A stop condition and two nodes. Run: unlatch run drawer --tree peek.xml --plugin peek.py"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from unlatch import Action, Condition, Port, Status, StopCondition, Task, Watch, done, parameter


@dataclass(frozen=True)
class Travelled(StopCondition):
    """Succeeds when the tool has come some way from where it was."""

    distance: float = parameter(0.1, "In a straight line (m).")

    def watch(self, task: Task) -> Watch:
        start = task.state.tool.position
        while np.linalg.norm(task.state.tool.position - start) < self.distance:
            yield
        return done("travelled", f"The tool has come {self.distance:g} m.")


class HandleBelow(Condition):
    """Whether the handle is lower than a height."""

    INPUT_PORTS: ClassVar = {"height": Port(float, description="Above the floor (m).")}

    def holds(self) -> bool:
        return bool(self.context.task.handle.position[2] < self.get_input("height"))


class NoteTime(Action):
    """Puts the robot's time into the result's figures, and on the blackboard."""

    INPUT_PORTS: ClassVar = {"label": Port(str, description="The figure's name.")}
    OUTPUT_PORTS: ClassVar = {"time": Port(float, description="s.")}

    def on_start(self) -> Status:
        now = self.context.clock()
        self.context.task.figures[self.get_input("label")] = now
        self.set_output("time", now)
        return Status.SUCCESS
