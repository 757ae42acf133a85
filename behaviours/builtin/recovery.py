"""Nodes that answer a failure with another branch: BehaviorTree.CPP's TryCatch, and two of Nav2's."""

from typing import Annotated, ClassVar

from annotated_types import Ge
from py_trees.common import Status

from behaviours.branch import Control
from behaviours.node import FAILURE, IDLE, RUNNING, SKIPPED, SUCCESS
from behaviours.ports import Port


class TryCatch(Control):
    """Runs all but its last child in order. If one fails, it runs the last to clean up, and fails."""

    CHILD_COUNT = (2, None)
    INPUT_PORTS: ClassVar = {
        "catch_on_halt": Port(bool, default_value=False, description="Give the clean-up one tick on a halt")
    }

    def initialise(self) -> None:
        self._index = self._skipped = 0

    def route(self) -> Status:
        catch = len(self.children) - 1
        while self._index < catch:
            status = self.tick_child(self.children[self._index])
            if status is RUNNING:
                return RUNNING
            if status is FAILURE:
                self.reset_children()
                self._index = catch
                break
            self._index += 1
            self._skipped += status is SKIPPED
            if self._index == catch:
                return self.conclude(SKIPPED if self._skipped == catch else SUCCESS)
        return RUNNING if self.tick_remedy(self.children[catch]) is RUNNING else self.conclude(FAILURE)

    def forget(self) -> None:
        self._index = self._skipped = 0

    def terminate(self, new_status: Status) -> None:
        if new_status is IDLE and self._index < len(self.children) - 1 and self.get_input("catch_on_halt"):
            self.reset_children()
            self.tick_child(self.children[-1])
        super().terminate(new_status)


class RecoveryNode(Control):
    """Runs its first child; after each failure, runs the second to recover and tries again."""

    CHILD_COUNT = (2, 2)
    INPUT_PORTS: ClassVar = {
        "number_of_retries": Port(Annotated[int, Ge(0)], default_value=1, description="Recoveries allowed")
    }

    _retries = 0
    _recovering = False

    def route(self) -> Status:
        task, recovery = self.children
        while True:
            child = recovery if self._recovering else task
            status = self.tick_remedy(child) if self._recovering else self.tick_child(child)
            if status is RUNNING:
                return RUNNING
            if self._recovering:
                if status is not SUCCESS:
                    return self.conclude(FAILURE)
                self._retries += 1
            elif status is not FAILURE or self._retries >= self.get_input("number_of_retries"):
                return self.conclude(status)
            child.reset()
            self._recovering = not self._recovering

    def forget(self) -> None:
        self._retries, self._recovering = 0, False


class RoundRobin(Control):
    """A Fallback that starts, each time, at the child after the one that last succeeded."""

    INPUT_PORTS: ClassVar = {
        "wrap_around": Port(bool, default_value=False, description="Go from the last child to the first")
    }

    _index = 0
    _failures = 0

    def route(self) -> Status:
        count, skipped = len(self.children), 0
        while self._failures + skipped < count:
            status = self.tick_child(self.children[self._index])
            if status is RUNNING:
                return RUNNING
            self._index = (self._index + 1) % count
            self._failures += status is FAILURE
            skipped += status is SKIPPED
            if self._index == 0 and not self.get_input("wrap_around"):
                break  # as in Nav2, even if the last child succeeded
            if status is SUCCESS:
                self._failures = 0
                self.reset_children()
                return SUCCESS
        return self.conclude(SKIPPED if skipped == count else FAILURE)

    def forget(self) -> None:
        self._index = self._failures = 0
