"""Builds the nodes of a tree file."""

from collections.abc import Mapping
from pathlib import Path

from behaviours.blackboard import Blackboard
from behaviours.branch import Branch
from behaviours.builtin import BUILTIN_NODES
from behaviours.context import Context
from behaviours.node import Node
from behaviours.ports import convert
from behaviours.scripting.hooks import Hooks
from skills.errors import InputError
from trees.checker import check_document
from trees.document import read_document, shipped_trees
from trees.outline import SUBTREE, Outline, outline_trees
from trees.tree import Tree

__all__ = ["Tree", "load_tree", "shipped_trees"]


def load_tree(source: str | Path, registry: Mapping[str, type], context: Context) -> Tree:
    """Check and build a shipped tree, a file or XML text. Raises `InputError` with every problem."""
    document = read_document(source)
    outlines = outline_trees(document)
    if problems := check_document(document, outlines, registry, context.blackboard.entries()):
        raise InputError(*problems)
    if document.main_id is None:
        raise InputError(
            document.root.problem("Which tree should run?", "Set main_tree_to_execute on <root>.")
        )
    root = _build(outlines[document.main_id], {**BUILTIN_NODES, **registry}, context, context.blackboard)
    return Tree(root, context, document.merged_xml())


def _build(outline: Outline, nodes: Mapping[str, type], context: Context, blackboard: Blackboard) -> Node:
    node = nodes[SUBTREE if outline.is_subtree else outline.id](name=outline.name)
    node.xml_id, node.file, node.line = outline.id, outline.element.file, outline.element.line
    node.bind_ports(outline.ports)
    node.hooks = Hooks(outline.hooks) if outline.hooks else None
    node.join(context, blackboard, outline.uid)
    if outline.is_subtree:
        autoremap = convert(outline.element.attributes.get("_autoremap", False), bool)
        blackboard = blackboard.subtree(f"{outline.name}::{outline.uid}", outline.ports, autoremap)
    if isinstance(node, Branch):
        for child in outline.children:
            node.add_child(_build(child, nodes, context, blackboard))
    return node
