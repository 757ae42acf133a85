"""Unlatch's nodes as py_trees behaviours, for trees that are built in Python."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from py_trees.behaviour import Behaviour

from behaviours.branch import Branch
from executive.running.plugins import node_class_of, node_registry
from skills.errors import InputError, Problem, suggest
from trees.borrowed import Borrowed
from trees.document import SUBTREE
from trees.registry import node_classes


def node(
    kind: str | type, /, name: str | None = None, children: Sequence[Behaviour] = (), **ports: Any
) -> Behaviour:
    """A node, by its ID in tree files or by the class of a skill, a stop condition or a node.

    Ports are keyword arguments; the text `"{key}"` points at the blackboard.
    """
    made = (_known(kind) if isinstance(kind, str) else node_class_of(kind))(name=name)
    made.bind_ports(ports)
    for child in children:
        if not isinstance(made, Branch):
            raise InputError(Problem(f"{made.title} takes no children"))
        made.add_child(child)
    return made


def subtree(source: str | Path, tree_id: str | None = None, **ports: str) -> Behaviour:
    """A tree from a shipped name or a file, as one node: the one with this ID, or else the main one.

    Ports are keyword arguments, as in `subtree("close", handle="{fridge}")`.
    """
    return Borrowed(source, tree_id, ports)


def _known(kind: str) -> Any:
    classes = node_classes(node_registry())
    if kind == SUBTREE:
        raise InputError(Problem("A SubTree needs its file", "Use unlatch.subtree()."))
    if kind not in classes:
        raise InputError(Problem(f"Unknown node '{kind}'", suggest(kind, classes)))
    return classes[kind]
