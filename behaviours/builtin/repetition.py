"""Decorators that run their child more than once, or only once."""

from types import GenericAlias
from typing import Annotated, ClassVar

from annotated_types import Ge
from py_trees.common import Status

from behaviours.blackboard import key_in
from behaviours.branch import Decorator
from behaviours.builtin.choices import Answer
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


class RunOnce(Decorator):
    """Runs its child to its end once in the life of the tree."""

    RUNS_FROM_START = False
    INPUT_PORTS: ClassVar = {
        "then_skip": Port(bool, default_value=True, description="Be skipped afterwards, or repeat the answer")
    }

    _answer: Status | None = None

    def route(self) -> Status:
        if self._answer is not None:
            return SKIPPED if self.get_input("then_skip") else self._answer
        self.set_status(RUNNING)
        status = self.run_child()
        if status is SUCCESS or status is FAILURE:
            self._answer = status
        return status


class _Loop(Decorator):
    RUNS_FROM_START = False

    _taken = 0
    _child_is_running = False

    def __init_subclass__(cls, item: type) -> None:
        super().__init_subclass__()
        queue = Port(GenericAlias(list, item), required=False, description="Items, as 'a;b;c' or a {key}")
        if_empty = Port(Answer, default_value=Answer.SUCCESS, description="The answer once no item is left")
        cls.INPUT_PORTS = {"queue": queue, "if_empty": if_empty}
        cls.OUTPUT_PORTS = {"value": Port(item, description="The current item")}

    def route(self) -> Status:
        if self.status is IDLE:
            self._taken, self._child_is_running = 0, False
        if not self._child_is_running and not self._take_item():
            return self.get_input("if_empty").status
        if self.status is IDLE:
            self.set_status(RUNNING)
        status = self.run_child()
        self._child_is_running = status is RUNNING
        return FAILURE if status is FAILURE else RUNNING

    def _take_item(self) -> bool:
        """A queue on the blackboard is used up; a literal one is whole again at every start."""
        items = self.get_input("queue") or []
        if self._taken >= len(items):
            return False
        self.set_output("value", items[self._taken])
        if key := key_in(self.ports["queue"], "queue"):
            self.blackboard.use_up(key, items[1:])
        else:
            self._taken += 1
        return True


class LoopInt(_Loop, item=int):
    """Runs its child once for each whole number in a queue."""


class LoopDouble(_Loop, item=float):
    """Runs its child once for each number in a queue."""


class LoopBool(_Loop, item=bool):
    """Runs its child once for each truth value in a queue."""


class LoopString(_Loop, item=str):
    """Runs its child once for each text in a queue."""
