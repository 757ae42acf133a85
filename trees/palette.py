"""Our nodes as a TreeNodesModel, which Groot2 imports into its palette."""

import inspect
from collections.abc import Mapping

from py_trees.ports import PortInformation

from behaviours.builtin import BUILTIN_NODES, NAV2_NODES
from behaviours.node import Node
from behaviours.ports import as_text, type_name, usual_key
from trees.markup import Element, write_xml
from trees.registry import node_classes

_CPP_TYPES = {"bool": "bool", "int": "int", "float": "double", "str": "std::string"}


def tree_nodes_model(registry: Mapping[str, type]) -> str:
    """An XML document that declares every node that Groot2 does not know by itself."""
    models = [
        node_model(name, node)
        for name, node in sorted(node_classes(registry).items())
        if name not in BUILTIN_NODES or name in NAV2_NODES
    ]
    root = Element("root", {"BTCPP_format": "4"}, [Element("TreeNodesModel", children=models)])
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{write_xml(root)}'


def node_model(name: str, node: type[Node]) -> Element:
    inputs, outputs = node.INPUT_PORTS, node.OUTPUT_PORTS
    children = []
    for port, information in {**inputs, **outputs}.items():
        tag = "output_port" if port not in inputs else "inout_port" if port in outputs else "input_port"
        children.append(_port(tag, port, information))
    if summary := inspect.cleandoc(node.__doc__ or "").partition("\n")[0]:
        children.append(Element("MetadataFields", children=[Element("Metadata", {"description": summary})]))
    return Element(node.KIND, {"ID": name}, children)


def _port(tag: str, name: str, port: PortInformation) -> Element:
    kind, description = type_name(port.data_type), port.description
    if " | " in kind:
        kind, description = "str", f"{description} ({kind})".lstrip()
    attributes = {"name": name, "type": _CPP_TYPES.get(kind, kind)}
    if key := usual_key(port):
        attributes["default"] = f"{{{key}}}"
    elif port.default_value is not None:
        attributes["default"] = as_text(port.default_value)
    return Element(tag, attributes, text=description)
