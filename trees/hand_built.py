"""A tree built in plain py_trees, made to look like one that was loaded from a file."""

from collections.abc import Iterator, Mapping, Sequence

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from behaviours.context import Context
from behaviours.foreign import Foreign
from behaviours.node import FAILURE, IDLE, RUNNING, Node, NodeError, depth_first
from behaviours.ports import needs_value
from skills.errors import InputError, Problem
from trees.borrowed import Borrowed
from trees.checks.keys import key_problems
from trees.checks.motion import force_limit_problems, parallel_motion_problems
from trees.checks.nodes import child_problems
from trees.document import SUBTREE, Document
from trees.markup import Element, write_xml
from trees.outline import Outline, outline_trees
from trees.registry import NodeClasses, node_classes
from trees.tree import Tree

_MAIN = "HandBuilt"


def adopt_tree(root: Behaviour, registry: Mapping[str, type], context: Context) -> Tree:
    """Attach a hand-built tree to `context`, with a `Node` for each behaviour so that it can be recorded.

    Raises `InputError` for what `check` would find in the same tree as a file.
    """
    classes = node_classes(registry)
    tree = _HandBuiltTree(root, classes, context)
    classes = {**classes, **tree.own_classes}
    outline = outline_trees(tree.document)[_MAIN]
    problems = [
        *(problem for node in outline.walk() for problem in _node_problems(node, tree.own_classes)),
        *key_problems(outline, classes, tree.document, context.blackboard.entries()),
        *parallel_motion_problems(outline, classes),
        *force_limit_problems(outline, classes),
    ]
    if problems:
        raise InputError(*problems)
    tree.set_up()
    return tree


def _node_problems(node: Outline, classes: NodeClasses) -> Iterator[Problem]:
    """The ports that are set were checked when the node was made."""
    if node.id in classes and not node.is_subtree:
        yield from child_problems(node, classes[node.id])
        for port, information in classes[node.id].INPUT_PORTS.items():
            if needs_value(information) and port not in node.ports:
                yield node.problem(f"{node.title} needs the port '{port}'", "Set it.")


def _children(behaviour: Behaviour) -> Sequence[Behaviour]:
    """One of our control nodes wraps a plain child, which may have children of its own."""
    wrapped = behaviour.behaviour if type(behaviour) is Foreign else None
    return (wrapped or behaviour).children


class _StandIn(Foreign):
    """Reports the status of one of py_trees' own behaviours. The root's also ticks it."""

    behaviour: Behaviour

    def __init__(self, behaviour: Behaviour, context: Context) -> None:
        super().__init__(behaviour.name)
        self.behaviour, self.xml_id = behaviour, type(behaviour).__name__
        vars(behaviour).update(context=context)

    def catch_up(self) -> None:
        status = self.behaviour.status
        self.feedback_message = self.behaviour.feedback_message
        self.set_status(status, halted=self.status is RUNNING and status is IDLE)


class _HandBuiltTree(Tree):
    def __init__(self, root: Behaviour, classes: NodeClasses, context: Context) -> None:
        self.context, self._classes = context, classes
        self.document = Document(Element("root"), main_id=_MAIN)
        self.own_classes: dict[str, type[Node]] = {}
        self._nodes_of: dict[Behaviour, Node] = {}
        self.document.trees[_MAIN] = Element("BehaviorTree", {"ID": _MAIN}, [self._adopt(root)])
        super().__init__(self._nodes_of[root], context, self.document.merged_xml())
        self.nodes = list(self._nodes_of.values())
        for uid, node in enumerate(self.nodes, start=1):
            node.uid = uid
        self._stand_ins = [node for node in self.nodes[1:] if isinstance(node, _StandIn)]

    def children_of(self, node: Node) -> list[Node]:
        behaviour = node.behaviour if isinstance(node, _StandIn) else node
        return [self._nodes_of[child] for child in _children(behaviour) if child in self._nodes_of]

    def set_up(self) -> None:
        """py_trees' behaviours expect this before their first tick."""
        for node in self.nodes:
            if isinstance(node, Foreign) and node.behaviour is not None:
                try:
                    node.behaviour.setup()
                except (Exception, SystemExit) as error:
                    raise InputError(Problem(str(NodeError(node, error)))) from error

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

    def _adopt(self, behaviour: Behaviour) -> Element:
        """Give a node to this behaviour and to all below it, and describe them as a file would."""
        if behaviour in self._nodes_of:
            raise InputError(Problem(f"'{behaviour.name}' stands in the tree twice", "Make two of it."))
        node = behaviour if isinstance(behaviour, Node) else _StandIn(behaviour, self.context)
        node.join(self.context, self.context.blackboard, 0)
        self._nodes_of[behaviour] = node
        if isinstance(node, Borrowed):
            return self._borrow(node)
        if type(node) not in (Foreign, _StandIn):
            self.own_classes[node.xml_id] = type(node)
        children = [self._adopt(child) for child in _children(behaviour)]
        kind = node.KIND if not children else "Decorator" if hasattr(behaviour, "decorated") else "Control"
        return Element(kind, {"ID": node.xml_id, "name": node.name, **node.ports}, children)

    def _borrow(self, node: Borrowed) -> Element:
        document = node.build(self._classes, self.context)
        self.document.models |= document.models
        for name, tree in document.trees.items():
            first = self.document.trees.setdefault(name, tree)
            if name == _MAIN or write_xml(first) != write_xml(tree):
                raise InputError(tree.problem(f"Two different trees are called '{name}'", "Rename one."))
        self._nodes_of |= {inner: inner for inner in depth_first(node) if isinstance(inner, Node)}
        return Element(SUBTREE, {"ID": node.xml_id, "_autoremap": "true", **node.ports})
