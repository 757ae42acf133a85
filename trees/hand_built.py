"""A tree built in plain py_trees, made to look like one that was loaded from a file."""

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from behaviours.builtin import BUILTIN_NODES
from behaviours.context import Context
from behaviours.foreign import Foreign
from behaviours.node import FAILURE, IDLE, RUNNING, Node, NodeError, attach, depth_first
from skills.errors import InputError
from trees.checks.motion import force_limit_problems, parallel_motion_problems
from trees.document import Document
from trees.markup import Element
from trees.outline import outline_trees
from trees.tree import Tree


def adopt_tree(root: Behaviour, context: Context) -> Tree:
    """Attach a hand-built tree to `context`, with a `Node` for each behaviour so that it can be recorded.

    Raises `InputError` if it has two motions in parallel or a pull with no force limit.
    """
    attach(root, context)
    tree = _HandBuiltTree(root, context)
    classes = BUILTIN_NODES | {
        node.xml_id: type(node) for node in tree.nodes if not isinstance(node, Foreign)
    }
    (outline,) = outline_trees(tree.document).values()
    if problems := [*parallel_motion_problems(outline, classes), *force_limit_problems(outline, classes)]:
        raise InputError(*problems)
    return tree


class _StandIn(Foreign):
    """Reports the status of one of py_trees' own behaviours. The root's also ticks it."""

    behaviour: Behaviour

    def __init__(self, behaviour: Behaviour, context: Context, uid: int) -> None:
        super().__init__(behaviour.name)
        self.behaviour, self.xml_id = behaviour, type(behaviour).__name__
        self.join(context, context.blackboard, uid)
        vars(behaviour).update(context=context)

    def catch_up(self) -> None:
        status = self.behaviour.status
        self.feedback_message = self.behaviour.feedback_message
        self.set_status(status, halted=self.status is RUNNING and status is IDLE)


class _HandBuiltTree(Tree):
    def __init__(self, root: Behaviour, context: Context) -> None:
        self._nodes_of = {
            behaviour: behaviour if isinstance(behaviour, Node) else _StandIn(behaviour, context, uid)
            for uid, behaviour in enumerate(depth_first(root), start=1)
        }
        tree = Element("BehaviorTree", {"ID": "Main"}, [self._element(root)])
        self.document = Document(Element("root"), {"Main": tree}, main_id="Main")
        super().__init__(self._nodes_of[root], context, self.document.merged_xml())
        self.nodes = list(self._nodes_of.values())
        self._stand_ins = [node for node in self.nodes[1:] if isinstance(node, _StandIn)]

    def tick(self, max_passes: int = 1) -> Status:
        """One pass: py_trees' composites have no notion of giving way."""
        try:
            status = super().tick(max_passes)
        except NodeError as error:
            raise self._blamed(error) from error.__cause__
        finally:
            self._catch_up()
        if status is FAILURE and isinstance(self.root, _StandIn):
            self._find_cause()
        return status

    def halt(self) -> None:
        try:
            super().halt()
        finally:
            self._catch_up()

    def _halt_node(self, node: Node) -> None:
        if not isinstance(node, _StandIn):
            super()._halt_node(node)
        elif node.behaviour.status is RUNNING:
            node.halt()

    def _catch_up(self) -> None:
        for stand_in in self._stand_ins:
            stand_in.catch_up()

    def _find_cause(self) -> None:
        failed = [node for node in self.nodes if node.status is FAILURE]
        leaves = [node for node in failed if isinstance(node, _StandIn) and not node.behaviour.children]
        causes = [node for node in failed if node.verdict is not None]
        if culprits := causes or leaves or failed:
            self.root.verdict, self.root.culprit = culprits[-1].verdict, culprits[-1].culprit

    def _blamed(self, error: NodeError) -> NodeError:
        """py_trees' composites let an exception pass unnamed; the traceback shows whose it was."""
        cause, node = error.__cause__, error.node
        traceback = cause.__traceback__ if cause else None
        while traceback and isinstance(error.node, _StandIn):
            owner = traceback.tb_frame.f_locals.get("self")
            node = self._nodes_of.get(owner, node) if isinstance(owner, Behaviour) else node
            traceback = traceback.tb_next
        return NodeError(node, cause) if isinstance(cause, Exception) else error

    def _element(self, behaviour: Behaviour) -> Element:
        node = self._nodes_of[behaviour]
        children = [self._element(child) for child in behaviour.children]
        kind = node.KIND if not children else "Decorator" if hasattr(behaviour, "decorated") else "Control"
        return Element(kind, {"ID": node.xml_id, "name": node.name, **node.ports}, children)
