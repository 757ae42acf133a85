"""Our nodes as a TreeNodesModel, which Groot2 imports into its palette."""

from collections.abc import Mapping

from behaviours.ports import as_text, type_name
from trees.markup import Element, write_xml


def tree_nodes_model(registry: Mapping[str, type]) -> str:
    """An XML document that declares the registry's nodes."""
    models = []
    for name, node in sorted(registry.items()):
        ports = [
            Element(
                tag,
                {"name": port, "type": type_name(info.data_type)}
                | ({} if info.default_value is None else {"default": as_text(info.default_value)}),
                text=info.description,
            )
            for tag, declared in (("input_port", node.INPUT_PORTS), ("output_port", node.OUTPUT_PORTS))
            for port, info in declared.items()
        ]
        models.append(Element(node.KIND, {"ID": name}, ports))
    return write_xml(Element("root", {"BTCPP_format": "4"}, [Element("TreeNodesModel", children=models)]))
