"""A running tree as BehaviorTree.CPP describes one to a monitor: numbered, each use of a subtree apart."""

import re
from xml.etree.ElementTree import fromstring

from behaviours.blackboard import Blackboard
from behaviours.node import Node
from trees.document import SUBTREE
from trees.markup import Element, write_xml
from trees.palette import node_model
from trees.tree import Tree

_XML_NAME = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)


class TreeDocument:
    def __init__(self, tree: Tree) -> None:
        written = fromstring(tree.xml)
        main = written.get("main_tree_to_execute") or written.findall("BehaviorTree")[0].attrib["ID"]
        self.blackboards: dict[str, Blackboard] = {main: tree.context.blackboard}
        """By the name that a monitor asks for: the main tree's ID, or a subtree's path."""
        self._tree = tree
        self._blocks: list[Element] = []
        self._add_block(main, "", tree.root)
        classes = {node.xml_id: type(node) for node in tree.nodes if node.KIND != SUBTREE}
        models = Element("TreeNodesModel", children=[node_model(*entry) for entry in classes.items()])
        self.xml = write_xml(Element("root", {"BTCPP_format": "4"}, [*self._blocks, models]))

    def _add_block(self, name: str, path: str, root: Node) -> None:
        block = Element("BehaviorTree", {"ID": name, "_fullpath": path})
        self._blocks.append(block)
        block.children.append(self._element(root))

    def _element(self, node: Node) -> Element:
        attributes = {"name": node.name, "_uid": str(node.uid), **node.ports}
        children = self._tree.children_of(node)
        if node.KIND == SUBTREE and children:
            path = f"{node.xml_id}::{node.uid}"
            self.blackboards[path] = children[0].blackboard
            self._add_block(node.xml_id, path, children[0])
            return Element(SUBTREE, {"ID": node.xml_id, "_fullpath": path, **attributes})
        below = [self._element(child) for child in children]
        if _XML_NAME.fullmatch(node.xml_id):
            return Element(node.xml_id, attributes, below)
        return Element(node.KIND, {"ID": node.xml_id, **attributes}, below)
