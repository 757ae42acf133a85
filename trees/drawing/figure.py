"""What every drawing shows of a tree, whatever its format."""

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple

from skills.errors import InputError, Problem, suggest
from trees.document import Document, read_document
from trees.outline import Outline, outline_trees
from trees.registry import NodeClasses, node_classes

_WRAP_COLUMNS = 52


class Colours(NamedTuple):
    ink: str
    tint: str


COLOURS = {
    "Control": Colours("#2f5fb3", "#e9f0fc"),
    "Decorator": Colours("#7b4bb7", "#f3edfb"),
    "Action": Colours("#1f7a55", "#e7f6ee"),
    "Condition": Colours("#a3650a", "#fdf3df"),
    "SubTree": Colours("#475467", "#eceff3"),
}


@dataclass(frozen=True)
class Shape:
    """One node. Its texts are printable and have no line breaks."""

    number: int
    """Unique in the whole drawing; in the main tree, the node's uid."""
    kind: str
    """A key of `COLOURS`."""
    title: str
    subtitle: str
    """The node's type, where the title does not say it."""
    ports: dict[str, str]
    """Its ports, then its conditions and `_autoremap`."""
    gap: str
    """`unknown`, `missing` or `recursive` for what could not be run; else empty."""
    children: tuple["Shape", ...]
    tree: str = ""
    """The tree that a subtree calls."""
    folded: int = 0
    """How many nodes below it are not drawn."""
    is_repeat: bool = False
    """Those nodes are drawn at another call of the same subtree."""

    @cached_property
    def size(self) -> int:
        return 1 + sum(child.size for child in self.children)

    def walk(self) -> Iterator["Shape"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def caption(self) -> str:
        hidden = "drawn elsewhere" if self.is_repeat else f"+{self.folded}" if self.folded else ""
        return ", ".join(filter(None, (self.subtitle, self.gap, hidden)))

    def port_lines(self) -> list[str]:
        """The ports, wrapped for a box."""
        lines = (f"{port} = {text}" for port, text in self.ports.items())
        return [part for line in lines for part in textwrap.wrap(line, _WRAP_COLUMNS, subsequent_indent="  ")]

    def label_lines(self) -> list[str]:
        return [self.title, *([f"({self.caption})"] if self.caption else []), *self.port_lines()]


@dataclass(frozen=True)
class Figure:
    """One tree with its subtrees in place."""

    title: str
    root: Shape


def read_figures(source: str | Path, registry: Mapping[str, type], only: str | None = None) -> list[Figure]:
    """The main tree and each that it does not use, or `only` the tree with that ID."""
    classes = node_classes(registry)
    document = read_document(source, classes)
    if only is not None and only not in document.trees:
        raise InputError(Problem(f"There is no subtree '{only}'", suggest(only, document.trees), str(source)))
    outlines = outline_trees(document if only is None else replace(document, main_id=only))
    if only is not None:
        outlines = {name: root for name, root in outlines.items() if name == only}
    elif document.main_id in outlines:  # An included file is a library, of which only what is used matters.
        own = {name for name, tree in document.trees.items() if tree.file == document.root.file}
        outlines = {name: root for name, root in outlines.items() if name in {*own, document.main_id}}
    if not outlines:
        raise InputError(*document.problems or [document.root.problem("The file has no tree to draw")])
    numbers = count(1)
    return [
        Figure(_title(name, document), _shape(root, classes, document, numbers))
        for name, root in outlines.items()
    ]


def _title(name: str, document: Document) -> str:
    roots = len(document.trees[name].children)
    return _printable(name) + (f" (only the first of its {roots} root nodes)" if roots > 1 else "")


def _shape(node: Outline, classes: NodeClasses, document: Document, numbers: Iterator[int]) -> Shape:
    ports = node.ports | node.hooks | ({"_autoremap": "true"} if node.autoremaps else {})
    subtitle = " ".join(["SubTree"] * node.is_subtree + [node.id] * (node.name != node.id))
    return Shape(
        number=next(numbers),
        kind=_kind(node, classes, document),
        title=_printable(node.name),
        subtitle=_printable(subtitle),
        ports={port: _printable(text) for port, text in ports.items()},
        gap=node.gap or ("" if node.is_subtree or node.id in classes else "unknown"),
        children=tuple(_shape(child, classes, document, numbers) for child in node.children),
        tree=node.id if node.is_subtree and not node.gap else "",
    )


def _kind(node: Outline, classes: NodeClasses, document: Document) -> str:
    if node.id in classes and not node.is_subtree:
        return classes[node.id].KIND
    for element in (node.element, document.models.get(node.id)):
        if element and element.tag in COLOURS:
            return element.tag
    return ("Action", "Decorator", "Control")[min(len(node.children), 2)]


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "\ufffd" for letter in " ".join(text.split()))
