"""A tree as it will run: every subtree in its place, every node numbered. Needs no node to be known."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from skills.errors import InputError, Problem, suggest
from trees.document import Document
from trees.limits import MAX_DEPTH, MAX_NODES
from trees.markup import Element

SUBTREE = "SubTree"
EXPLICIT_KINDS = ("Action", "Condition", "Control", "Decorator")
HOOKS = ("_failureIf", "_successIf", "_skipIf", "_while", "_onSuccess", "_onFailure", "_onHalted", "_post")
_NOT_PORTS = frozenset({"ID", "name", "_autoremap", "_description", "_uid", "_fullpath", *HOOKS})


@dataclass
class Outline:
    """One node in its place. A subtree's only child is the root of the tree that it names."""

    element: Element
    uid: int
    children: list["Outline"] = field(default_factory=list)
    gap: str | None = None
    """Why a subtree has no child: it is `missing`, or `recursive`."""

    @property
    def is_subtree(self) -> bool:
        return self.element.tag == SUBTREE

    @property
    def id(self) -> str:
        """The node's type; for a subtree, the tree that it names."""
        element = self.element
        is_explicit = self.is_subtree or element.tag in EXPLICIT_KINDS
        return element.attributes.get("ID", element.tag) if is_explicit else element.tag

    @property
    def name(self) -> str:
        return self.element.attributes.get("name") or self.id

    @property
    def ports(self) -> dict[str, str]:
        return {name: text for name, text in self.element.attributes.items() if name not in _NOT_PORTS}

    @property
    def hooks(self) -> dict[str, str]:
        """Its pre- and post-conditions."""
        return {name: text for name, text in self.element.attributes.items() if name in HOOKS}

    @property
    def title(self) -> str:
        return f"'{self.name}'" if self.name == self.id else f"'{self.name}' ({self.id})"

    def walk(self) -> Iterator["Outline"]:
        """This node and all below it, depth first."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.children)

    def problem(self, cause: str, remedy: str = "") -> Problem:
        return self.element.problem(cause, remedy)


def outline_trees(document: Document) -> dict[str, Outline]:
    """The main tree first, then each tree that those before it do not use. Raises beyond the limits."""
    used = {name for tree in document.trees.values() for name in _subtrees_named(tree)}
    expansion = _Expansion(document)
    outlines = {}
    for name in sorted(document.trees, key=lambda name: (name != document.main_id, name in used)):
        if name not in expansion.reached and document.trees[name].children:
            outlines[name] = expansion.tree(name)
    return outlines


def subtree_problem(node: Outline, document: Document) -> Problem:
    """What to tell the user about a subtree's gap."""
    if node.gap == "recursive":
        return node.problem(f"Subtree '{node.id}' contains itself: a cycle", "Use Repeat to run it again.")
    remedy = suggest(node.id, document.trees)
    return node.problem(f"There is no tree '{node.id}'", f"Define or <include> it. {remedy}")


def _subtrees_named(element: Element) -> Iterator[str | None]:
    if element.tag == SUBTREE:
        yield element.attributes.get("ID")
    for child in element.children:
        yield from _subtrees_named(child)


class _Expansion:
    def __init__(self, document: Document) -> None:
        self._trees = document.trees
        self._count = 0
        self._first_uid = 0
        self.reached: set[str] = set()

    def tree(self, name: str) -> Outline:
        self._first_uid = self._count
        self.reached.add(name)
        return self._expand(self._trees[name].children[0], (name,), 1)

    def _expand(self, element: Element, inside: tuple[str, ...], depth: int) -> Outline:
        self._count += 1
        if self._count > MAX_NODES:
            cause = f"With its subtrees in place the tree has more than {MAX_NODES} nodes"
            raise InputError(element.problem(cause, "Use Repeat or a loop in place of copies."))
        if depth > MAX_DEPTH:
            cause = f"With its subtrees in place the tree is more than {MAX_DEPTH} nodes deep"
            raise InputError(element.problem(cause, "Flatten the tree."))
        node = Outline(element, self._count - self._first_uid)
        below = element.children
        if node.is_subtree:
            if node.id not in self._trees:
                node.gap, below = "missing", []
            elif node.id in inside:
                node.gap, below = "recursive", []
            else:
                self.reached.add(node.id)
                below, inside = self._trees[node.id].children[:1], (*inside, node.id)
        node.children = [self._expand(child, inside, depth + 1) for child in below]
        return node
