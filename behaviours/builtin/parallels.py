"""Nodes whose children run side by side."""

from typing import ClassVar

from py_trees.common import Status

from behaviours.branch import Control
from behaviours.node import FAILURE, RUNNING, SKIPPED, SUCCESS
from behaviours.ports import Port, PortError


class _SideBySide(Control):
    CONCURRENT = True

    def threshold(self, port: str) -> int:
        """A count of children; -1 is all of them, -2 all but one."""
        count, children = self.get_input(port), len(self.children)
        if count > children:
            raise PortError(f"{port} is {count}, but there are only {children} children")
        return count if count >= 0 else max(children + count + 1, 0)

    def tally(self, status: Status) -> int:
        return sum(child.status is status for child in self.children)


class Parallel(_SideBySide):
    """Runs all its children, until enough have succeeded or failed; then halts the rest."""

    INPUT_PORTS: ClassVar = {
        "success_count": Port(int, default_value=-1, description="Successes needed; -1 is all"),
        "failure_count": Port(int, default_value=1, description="Failures that make it fail; -1 is all"),
    }

    def route(self) -> Status:
        needed, fatal = self.threshold("success_count"), self.threshold("failure_count")
        skips_count = self.get_input("success_count") < 0
        successes, failures, skipped = self.tally(SUCCESS), self.tally(FAILURE), 0
        for child in self.children:
            if child.status is not SUCCESS and child.status is not FAILURE:
                status = self.tick_child(child)
                successes += status is SUCCESS
                failures += status is FAILURE
                skipped += status is SKIPPED
            if successes + (skipped if skips_count else 0) >= needed:
                return self.conclude(SUCCESS)
            if failures == fatal or len(self.children) - failures < needed:
                return self.conclude(FAILURE)
        return SKIPPED if skipped == len(self.children) else RUNNING


class ParallelAll(_SideBySide):
    """Runs all its children to their end, and only then counts the failures."""

    INPUT_PORTS: ClassVar = {
        "max_failures": Port(int, default_value=1, description="Failures that make it fail; -1 is all")
    }

    def route(self) -> Status:
        fatal = self.threshold("max_failures")
        pending = [child for child in self.children if child.status not in (SUCCESS, FAILURE)]
        answers = [self.tick_child(child) for child in pending]
        if answers.count(SKIPPED) == len(self.children):
            return SKIPPED
        if RUNNING in answers:
            return RUNNING
        return self.conclude(FAILURE if self.tally(FAILURE) >= fatal else SUCCESS)
