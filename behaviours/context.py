"""What all the nodes of one tree share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from py_trees.common import Status

from behaviours.blackboard import Blackboard
from skills.verdict import Verdict

if TYPE_CHECKING:
    from skills.errand import Errand
    from skills.task import Task

NodeT = TypeVar("NodeT")


@dataclass(frozen=True)
class Transition(Generic[NodeT]):
    """A node's change of status. `Status.INVALID` is what BehaviorTree.CPP calls IDLE."""

    node: NodeT
    old: Status
    new: Status
    halted: bool = False
    """The node was interrupted while it ran, rather than put back to idle after it had finished."""


class Context:
    """The clock, the root blackboard and the driver of one run."""

    def __init__(
        self, clock: Callable[[], float], blackboard: Mapping[str, Any] | None = None, driver: Any = None
    ) -> None:
        self.clock = clock
        """The robot's time in seconds."""
        self.blackboard = Blackboard(blackboard)
        self.driver = driver
        """Whatever the leaves act through; the engine never looks at it."""
        self.last_failure: Verdict | None = None
        """The verdict of the latest node that failed for a reason of its own."""
        self.listeners: list[Callable[[Transition[Any]], None]] = []
        self.wake_requested = False
        """Set by a node that gave way between two children and could go on at once."""

    @property
    def task(self) -> "Task":
        """All that the robot knows."""
        return self.driver.task

    @cached_property
    def errand(self) -> "Errand":
        """The run's steps."""
        from skills.errand import Errand

        return Errand(self.task)
