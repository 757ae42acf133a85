"""A tree from a file, standing as one node in a tree that is built by hand."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from behaviours.builtin.decorators import SubTree
from behaviours.context import Context
from behaviours.ports import as_text
from skills.errors import InputError, Problem, suggest
from trees.checks.nodes import node_problems
from trees.document import Document, read_document
from trees.loader import build_node
from trees.outline import outline_trees
from trees.registry import NodeClasses


class Borrowed(SubTree):
    """It shares the root's blackboard, its ports aside. Its nodes are made anew for each run."""

    def __init__(self, source: str | Path, tree_id: str | None, ports: Mapping[str, Any]) -> None:
        document = read_document(source)
        chosen = tree_id or document.main_id
        if chosen is None or chosen not in document.trees:
            cause = f"There is no tree '{chosen}'" if chosen else "The file does not say which tree to run"
            raise InputError(Problem(cause, suggest(chosen or "", document.trees), document.root.file))
        super().__init__(chosen)
        self.xml_id, self._source = chosen, source
        self.bind_ports({port: as_text(value) for port, value in ports.items()})

    def build(self, classes: NodeClasses, context: Context) -> Document:
        """Make its nodes, and return the file that they came from. Raises `InputError`."""
        document = read_document(self._source, classes)
        document.main_id = self.xml_id
        outline = outline_trees(document).get(self.xml_id)
        nodes = outline.walk() if outline else ()
        problems = [problem for node in nodes for problem in node_problems(node, classes, document)]
        if document.problems or problems or outline is None:
            raise InputError(*document.problems, *problems)
        self.children.clear()
        blackboard = context.blackboard
        if self.ports:
            blackboard = blackboard.subtree(self.name, self.ports, autoremap=True)
        self.add_child(build_node(outline, document, classes, context, blackboard))
        return document
