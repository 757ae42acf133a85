"""Builds the nodes of a tree file."""

from collections.abc import Mapping
from pathlib import Path

from behaviours.blackboard import Blackboard, key_in
from behaviours.branch import Branch
from behaviours.context import Context
from behaviours.node import Node
from behaviours.scripting.hooks import Hooks
from skills.errors import InputError
from trees.checker import check_document
from trees.document import SUBTREE, Document, read_document, shipped_trees
from trees.outline import Outline, outline_trees
from trees.registry import NodeClasses, node_classes
from trees.tree import Tree

__all__ = ["Tree", "build_node", "load_tree", "shipped_trees"]


def load_tree(source: str | Path, registry: Mapping[str, type], context: Context) -> Tree:
    """Check and build a shipped tree, a file or XML text. Raises `InputError` with every problem."""
    classes = node_classes(registry)
    document = read_document(source, classes)
    outlines = outline_trees(document)
    blackboard = context.blackboard
    defaults = {
        port: text
        for port, text in document.port_defaults(document.main_id or "").items()
        if port not in blackboard and not key_in(text, port)
    }
    if problems := check_document(document, outlines, classes, [*blackboard.entries(), *defaults]):
        raise InputError(*problems)
    if document.main_id is None:
        remedy = f"Set main_tree_to_execute on <root> to one of: {', '.join(document.trees)}."
        cause = "The file does not say which tree to run" if document.trees else "The file has no tree"
        raise InputError(document.root.problem(cause, remedy if document.trees else ""))
    for port, text in defaults.items():
        blackboard[port] = text
    root = build_node(outlines[document.main_id], document, classes, context, blackboard)
    return Tree(root, context, document.merged_xml())


def build_node(
    outline: Outline, document: Document, classes: NodeClasses, context: Context, blackboard: Blackboard
) -> Node:
    """The node of an outline that has been checked, with all below it."""
    node = _construct(outline, classes)
    node.xml_id, node.file, node.line = outline.id, outline.element.file, outline.element.line
    node.hooks = Hooks(outline.hooks) if outline.hooks else None
    node.bind_ports(outline.ports)
    node.join(context, blackboard, outline.uid)
    if isinstance(node, Branch):
        inner = outline.inner_scope(blackboard, document)
        for child in outline.children:
            node.add_child(build_node(child, document, classes, context, inner))
    return node


def _construct(outline: Outline, classes: NodeClasses) -> Node:
    try:
        return classes[SUBTREE if outline.is_subtree else outline.id](name=outline.name)
    except (Exception, SystemExit) as error:
        cause = f"Node {outline.title} could not be made: {type(error).__name__}: {error}"
        raise InputError(outline.problem(cause, "Its __init__ is called with a name alone.")) from error
