"""Nodes that wait or set a deadline, by the robot's clock."""

from typing import Annotated, ClassVar

from annotated_types import Ge, Gt
from py_trees.common import Status

from behaviours.branch import Decorator
from behaviours.node import FAILURE, IDLE, RUNNING, SUCCESS, Action, Node
from behaviours.ports import Port
from skills.verdict import Outcome, Verdict

_Milliseconds = Annotated[int, Ge(0)]
_CLOCK_ROUNDING_S = 1e-9


def has_passed(node: Node, seconds: float, since: float) -> bool:
    """A clock that sums its steps can fall a hair short of a deadline; that must not cost a tick."""
    return node.context.clock() - since >= seconds - _CLOCK_ROUNDING_S


class Timeout(Decorator):
    """Halts its child and fails if the child runs for too long."""

    INPUT_PORTS: ClassVar = {"msec": Port(_Milliseconds, description="Time allowed in ms; 0 is no limit")}

    def initialise(self) -> None:
        self._started, self._allowed = self.context.clock(), self.get_input("msec") / 1000

    def route(self) -> Status:
        child = self.child
        if child.status is RUNNING and self._allowed and has_passed(self, self._allowed, self._started):
            child.reset()
            message = f"'{child.name}' did not finish within {self._allowed:g} s."
            self.verdict = Verdict(Outcome.TIMEOUT, "timeout", message)
            return FAILURE
        return self.run_child()


class Delay(Decorator):
    """Waits, then runs its child."""

    INPUT_PORTS: ClassVar = {"delay_msec": Port(_Milliseconds, description="Time to wait in ms")}

    def initialise(self) -> None:
        self._started, self._delay = self.context.clock(), self.get_input("delay_msec") / 1000

    def route(self) -> Status:
        return self.run_child() if has_passed(self, self._delay, self._started) else RUNNING


class Sleep(Action):
    """Waits, then succeeds."""

    INPUT_PORTS: ClassVar = {"msec": Port(_Milliseconds, description="Time to wait in ms")}

    def on_start(self) -> Status:
        self._started, self._duration = self.context.clock(), self.get_input("msec") / 1000
        return self.on_running()

    def on_running(self) -> Status:
        return SUCCESS if has_passed(self, self._duration, self._started) else RUNNING


class RateController(Decorator):
    """Nav2's throttle: starts its child again only a period after it succeeded, and is RUNNING till then."""

    INPUT_PORTS: ClassVar = {
        "hz": Port(Annotated[float, Gt(0)], default_value=10.0, description="Starts per second, at most")
    }

    _succeeded_at: float | None = None

    def initialise(self) -> None:
        if self.status is IDLE:
            self._succeeded_at = None

    def route(self) -> Status:
        if self._succeeded_at is not None and not has_passed(
            self, 1 / self.get_input("hz"), self._succeeded_at
        ):
            return RUNNING
        status = self.run_child()
        self._succeeded_at = self.context.clock() if status is SUCCESS else None
        return status
