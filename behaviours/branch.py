"""The bases of nodes that have children. A failure's cause travels up through them."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from behaviours.foreign import as_node
from behaviours.node import FAILURE, IDLE, RUNNING, Node
from skills.verdict import Verdict


class Branch(Node):
    """A node with children. It halts them when it is halted."""

    RUNS_FROM_START: ClassVar[bool] = True
    """False for a node that stays idle until it has answered RUNNING, and so also when it is skipped."""

    children: list[Node]  # type: ignore[assignment]

    def __init__(self, name: str | None = None, children: Sequence[Behaviour] = (), **ports: Any) -> None:
        super().__init__(name, **ports)
        self._failed: tuple[Verdict | None, Node] | None = None
        for child in children:
            self.add_child(child)

    def add_child(self, child: Behaviour) -> None:
        node = as_node(child)
        node.parent = self
        self.children.append(node)

    @abstractmethod
    def route(self) -> Status:
        """Tick children through `tick_child`, and answer for them."""

    def forget(self) -> None:
        """Drop the progress made so far: the node has been halted, or has concluded."""

    def update(self) -> Status:
        if self.status is not RUNNING:
            self._failed = None
            if self.RUNS_FROM_START:
                self.set_status(RUNNING)
        status = self.route()
        if status is FAILURE and self.verdict is None and self._failed:
            self.verdict, self.culprit = self._failed
        return status

    def terminate(self, new_status: Status) -> None:
        if new_status is IDLE:
            self.conclude(IDLE)

    def tick_child(self, child: Node) -> Status:
        status = child.execute()
        if status is FAILURE:
            # A bare failure, such as the AlwaysFailure that ends a clean-up, must not hide a real cause.
            has_cause = self._failed is not None and self._failed[0] is not None
            if child.verdict is not None or not has_cause:
                self._failed = (child.verdict, child.culprit)
        return status

    def tick_remedy(self, child: Node) -> Status:
        """Tick a child that answers an earlier failure. If it fails too, the earlier cause stands."""
        earlier = self._failed
        status = self.tick_child(child)
        if status is not RUNNING and earlier is not None and earlier[0] is not None:
            self._failed = earlier
            self.context.last_failure = earlier[0]
        return status

    def reset_children(self) -> None:
        for child in self.children:
            if child.status is not IDLE:
                child.reset()

    def conclude(self, status: Status) -> Status:
        """End this activation with `status`, halting whatever still runs."""
        self.forget()
        self.reset_children()
        return status

    def give_way(self) -> Status:
        """Hand control back, so that guards above are checked, and ask to be ticked again at once."""
        self.context.wake_requested = True
        return RUNNING

    def tip(self) -> Behaviour | None:
        running = [child for child in self.children if child.status is RUNNING]
        return running[-1].tip() if running else super().tip()


class Control(Branch):
    """A node that chooses among one or more children."""

    KIND = "Control"
    CHILD_COUNT: ClassVar[tuple[int, int | None]] = (1, None)
    CONCURRENT = False
    """Its children may run at the same time."""


class Decorator(Branch):
    """A node with exactly one child."""

    KIND = "Decorator"
    CHILD_COUNT = (1, 1)

    @property
    def child(self) -> Node:
        return self.children[0]

    def run_child(self) -> Status:
        """Tick the child, and put it back to idle if it has finished."""
        child = self.children[0]
        status = self.tick_child(child)
        if status is not RUNNING and status is not IDLE:
            child.reset()
        return status
