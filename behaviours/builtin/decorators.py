"""Decorators that change a child's answer, and the subtree."""

from collections.abc import Mapping
from typing import Any, ClassVar

from py_trees.common import Status

from behaviours.branch import Decorator
from behaviours.node import FAILURE, RUNNING, SUCCESS


class _Translator(Decorator):
    ON_SUCCESS: ClassVar[Status] = SUCCESS
    ON_FAILURE: ClassVar[Status] = FAILURE

    def route(self) -> Status:
        status = self.run_child()
        if status is SUCCESS:
            return self.ON_SUCCESS
        return self.ON_FAILURE if status is FAILURE else status


class Inverter(_Translator):
    """Swaps success and failure."""

    ON_SUCCESS, ON_FAILURE = FAILURE, SUCCESS


class ForceSuccess(_Translator):
    """Succeeds however its child ends."""

    ON_FAILURE = SUCCESS


class ForceFailure(_Translator):
    """Fails however its child ends."""

    ON_SUCCESS = FAILURE


class KeepRunningUntilFailure(Decorator):
    """Starts its child again after every success."""

    def route(self) -> Status:
        return FAILURE if self.run_child() is FAILURE else RUNNING


class SubTree(_Translator):
    """Runs another tree, which has a blackboard of its own."""

    KIND = "SubTree"

    def initialise(self) -> None:
        if self.child.blackboard is not self.blackboard:
            self.child.blackboard.refill()

    def bind_ports(self, ports: Mapping[str, Any]) -> None:
        """A subtree's ports are whatever the tree writes; its blackboard does the remapping."""
        self.ports.update(ports)
