"""Decorators that run their child more than once, or only once."""

from typing import Annotated, ClassVar

from annotated_types import Ge
from py_trees.common import Status

from behaviours.branch import Decorator
from behaviours.node import FAILURE, IDLE, RUNNING, SKIPPED, SUCCESS
from behaviours.ports import Port

FOR_EVER = -1
_Count = Annotated[int, Ge(FOR_EVER)]


class _Again(Decorator):
    AFTER: ClassVar[Status]
    """The child's answer that leads to another round."""
    COUNT_PORT: ClassVar[str]

    _rounds = 0

    def route(self) -> Status:
        while self._has_rounds_left():
            was_idle = self.child.status is IDLE
            status = self.run_child()
            if status is RUNNING:
                return RUNNING
            if status is SKIPPED:
                self.child.reset()
                return SKIPPED
            if status is not self.AFTER:
                self._rounds = 0
                return status
            self._rounds += 1
            if was_idle and self._has_rounds_left():
                return self.give_way()
        self._rounds = 0
        return self.AFTER

    def forget(self) -> None:
        self._rounds = 0

    def _has_rounds_left(self) -> bool:
        limit = self.get_input(self.COUNT_PORT)
        return limit == FOR_EVER or self._rounds < limit


class RetryUntilSuccessful(_Again):
    """Starts its child again after a failure."""

    AFTER, COUNT_PORT = FAILURE, "num_attempts"
    INPUT_PORTS: ClassVar = {COUNT_PORT: Port(_Count, description="Attempts in all; -1 is for ever")}


class Repeat(_Again):
    """Starts its child again after a success."""

    AFTER, COUNT_PORT = SUCCESS, "num_cycles"
    INPUT_PORTS: ClassVar = {COUNT_PORT: Port(_Count, description="Successes needed; -1 is for ever")}
