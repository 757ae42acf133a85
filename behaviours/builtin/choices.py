"""Nodes that pick a branch."""

from enum import Enum
from typing import Any, ClassVar

from py_trees.common import Status

from behaviours.branch import Control, Decorator
from behaviours.node import FAILURE, RUNNING, SKIPPED, SUCCESS
from behaviours.ports import Port, as_text
from behaviours.scripting.script import Code
from behaviours.scripting.values import ScriptError, compare, number, plain
from skills.errors import UnlatchError


class Answer(Enum):
    """A status as a port spells it."""

    SUCCESS = "SUCCESS"
    FAILURE = "FAILURE"
    RUNNING = "RUNNING"
    SKIPPED = "SKIPPED"

    @property
    def status(self) -> Status:
        return SKIPPED if self is Answer.SKIPPED else Status[self.name]


class _Conditional(Control):
    CHILD_COUNT = (2, 3)

    def ask(self) -> Status:
        status = self.tick_child(self.children[0])
        if status is SKIPPED:
            raise UnlatchError("Its condition was skipped, so it cannot choose a branch")
        return status

    def run_branch(self, index: int) -> Status:
        status = self.tick_child(self.children[index]) if index < len(self.children) else FAILURE
        return RUNNING if status is RUNNING else self.conclude(status)


class IfThenElse(_Conditional):
    """Asks its first child once, then runs the second if that succeeded and the third if not."""

    _chosen: int | None = None

    def route(self) -> Status:
        if self._chosen is None:
            if (answer := self.ask()) is RUNNING:
                return RUNNING
            self._chosen = 1 if answer is SUCCESS else 2
        return self.run_branch(self._chosen)

    def forget(self) -> None:
        self._chosen = None


class WhileDoElse(_Conditional):
    """An IfThenElse that asks on every tick, and halts one branch when the answer turns to the other."""

    def route(self) -> Status:
        if (answer := self.ask()) is RUNNING:
            return RUNNING
        chosen, other = (1, 2) if answer is SUCCESS else (2, 1)
        if other < len(self.children):
            self.children[other].reset()
        return self.run_branch(chosen)


class _Switch(Control):
    RUNS_FROM_START = False

    _running: int | None = None

    def __init_subclass__(cls, cases: int) -> None:
        super().__init_subclass__()
        cls.CHILD_COUNT = (cases + 1, cases + 1)
        cls.INPUT_PORTS = {"variable": Port(Any, required=False, description="The value to look at")} | {
            f"case_{case}": Port(Any, required=False, description=f"The value that picks child {case}")
            for case in range(1, cases + 1)
        }

    def route(self) -> Status:
        variable, default = self.get_input("variable"), len(self.children) - 1
        matches = (index for index in range(default) if _same(variable, self.get_input(f"case_{index + 1}")))
        chosen = next(matches, default)
        if self._running not in (None, chosen):
            self.children[self._running].reset()
        status = self.tick_child(self.children[chosen])
        self._running = chosen if status is RUNNING else None
        if status is SUCCESS or status is FAILURE:
            self.reset_children()
        return status

    def forget(self) -> None:
        self._running = None


def _same(variable: Any, case: Any) -> bool:
    if variable is None or case is None:
        return False
    try:
        return as_text(variable) == as_text(case) or compare(
            "==", number(plain(variable)), number(plain(case))
        )
    except ScriptError:
        return False


class Switch2(_Switch, cases=2):
    """Runs the child whose case equals the variable, or else its last child."""


class Switch3(_Switch, cases=3):
    """A Switch2 with three cases."""


class Switch4(_Switch, cases=4):
    """A Switch2 with four cases."""


class Switch5(_Switch, cases=5):
    """A Switch2 with five cases."""


class Switch6(_Switch, cases=6):
    """A Switch2 with six cases."""


class Precondition(Decorator):
    """Starts its child only if a script is true."""

    RUNS_FROM_START = False
    INPUT_PORTS: ClassVar = {
        "if": Port(Code, description="The script"),
        "else": Port(Answer, default_value=Answer.FAILURE, description="The answer while it is false"),
    }

    def route(self) -> Status:
        if self.child.status is RUNNING or self.get_input("if").holds(self.blackboard):
            return self.run_child()
        return self.get_input("else").status
