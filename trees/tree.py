"""A tree that is ready to tick."""

from py_trees.common import Status

from behaviours.context import Context
from behaviours.node import FAILURE, RUNNING, Node, NodeError, depth_first
from skills.verdict import Outcome, Verdict

MAX_PASSES = 20
"""Passes in one tick. The bound keeps an endless loop of instant nodes from holding up the robot."""


class Tree:
    """Nodes that share a context."""

    def __init__(self, root: Node, context: Context, xml: str) -> None:
        self.root = root
        self.context = context
        self.xml = xml
        """One self-contained document, which `load_tree` also takes as its source."""
        self.nodes: list[Node] = [node for node in depth_first(root) if isinstance(node, Node)]
        """Depth first, so that `nodes[uid - 1]` is the node with that uid."""

    def children_of(self, node: Node) -> list[Node]:
        return [child for child in node.children if isinstance(child, Node)]

    def tick(self, max_passes: int = MAX_PASSES) -> Status:
        """Tick the root, and again at once while a node has only given way, as BehaviorTree.CPP's `tickOnce`.

        The answer is INVALID if the root was skipped. Raises `NodeError`; `halt` is safe afterwards.
        """
        if self.root.status is not RUNNING:
            self.root.reset()
        for _ in range(max_passes):
            self.context.wake_requested = False
            status = self.root.execute()
            if status is not RUNNING or not self.context.wake_requested:
                break
        return status

    def halt(self) -> None:
        """Halt every running node once. If one raises, the rest are halted before its error is passed on."""
        errors = []
        for node in self.nodes:
            try:
                self._halt_node(node)
            except NodeError as error:
                errors.append(error)
        if errors:
            raise errors[0]

    def _halt_node(self, node: Node) -> None:
        if node.status is RUNNING:
            node.halt()

    @property
    def verdict(self) -> Verdict | None:
        """Why the tree failed; there always is a reason then. Otherwise the root's own verdict, if any."""
        if self.root.verdict is None and self.root.status is FAILURE:
            culprit = self.root.culprit
            return Verdict(Outcome.FAILED, "node_failed", f"{culprit.title} failed.", culprit.name)
        return self.root.verdict
