"""A tree as it will run: every subtree in its place, every node numbered. Needs no node to be known."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from behaviours.blackboard import Blackboard
from behaviours.scripting.hooks import HOOK_NAMES
from skills.errors import InputError, Problem
from trees.document import SUBTREE, Document
from trees.limits import MAX_DEPTH, MAX_NODES
from trees.markup import Element
from trees.version3 import EXPLICIT_KINDS


@dataclass
class Outline:
    """One node in its place. A subtree's only child is the root of the tree that it names."""

    element: Element
    uid: int
    children: list["Outline"] = field(default_factory=list)
    gap: Literal["missing", "recursive"] | None = None
    """Why a subtree has no child."""

    @property
    def is_subtree(self) -> bool:
        return self.element.tag == SUBTREE

    @property
    def is_explicit(self) -> bool:
        """It is written `<Action ID="Grasp"/>` rather than `<Grasp/>`."""
        return self.is_subtree or self.element.tag in EXPLICIT_KINDS

    @property
    def id(self) -> str:
        """The node's type; for a subtree, the tree that it names."""
        return (self.is_explicit and self.element.attributes.get("ID")) or self.element.tag

    @property
    def name(self) -> str:
        return self.element.attributes.get("name") or self.id

    @property
    def ports(self) -> dict[str, str]:
        attributes = self.element.attributes.items()
        return {name: text for name, text in attributes if name not in ("ID", "name") and name[0] != "_"}

    @property
    def hooks(self) -> dict[str, str]:
        """Its pre- and post-conditions. Editors leave empty ones behind."""
        attributes = self.element.attributes.items()
        return {name: text for name, text in attributes if name in HOOK_NAMES and text.strip()}

    @property
    def autoremaps(self) -> bool:
        return self.element.attributes.get("_autoremap", "").strip().casefold() in ("true", "1")

    @property
    def title(self) -> str:
        return f"'{self.name}'" if self.name == self.id else f"'{self.name}' ({self.id})"

    def remapping(self, document: Document) -> dict[str, str]:
        """A subtree's ports, with its model's defaults unless it is remapped automatically."""
        return self.ports if self.autoremaps else document.port_defaults(self.id) | self.ports

    def inner_scope(self, outer: Blackboard, document: Document) -> Blackboard:
        """The blackboard of this node's children."""
        if not self.is_subtree:
            return outer
        defaults = document.port_defaults(self.id) if self.autoremaps else {}
        return outer.subtree(f"{self.name}::{self.uid}", self.remapping(document), self.autoremaps, defaults)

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
    subtrees = document.subtree_ids()
    expansion = _Expansion(document)
    outlines = {}
    for name in sorted(document.trees, key=lambda name: (name != document.main_id, name in subtrees)):
        if name not in expansion.reached and document.trees[name].children:
            outlines[name] = expansion.tree(name)
    return outlines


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
