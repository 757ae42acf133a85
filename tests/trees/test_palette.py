from typing import Literal
from xml.etree import ElementTree

from behaviours.node import Condition
from behaviours.ports import Port
from trees.checker import check_tree
from trees.palette import tree_nodes_model


class IsOpen(Condition):
    """Whether the </door> is open."""

    INPUT_PORTS = {  # noqa: RUF012
        "angle": Port(float, default_value=0.5, description="In <b>radians"),
        "side": Port(Literal["left", "right"]),
    }
    OUTPUT_PORTS = {"wide": Port(bool)}  # noqa: RUF012

    def holds(self):
        return True


def test_the_model_declares_what_groot_does_not_know():
    xml = tree_nodes_model({"IsOpen": IsOpen})
    models = ElementTree.fromstring(xml).find("TreeNodesModel")
    assert [(model.tag, model.get("ID")) for model in models] == [
        ("Condition", "IsOpen"),
        ("Control", "PipelineSequence"),
        ("Decorator", "RateController"),
        ("Control", "RecoveryNode"),
        ("Control", "RoundRobin"),
    ]
    assert [(port.tag, port.attrib, port.text) for port in models[0][:3]] == [
        ("input_port", {"name": "angle", "type": "double", "default": "0.5"}, "In <b>radians"),
        ("input_port", {"name": "side", "type": "std::string"}, "(left | right)"),
        ("output_port", {"name": "wide", "type": "bool"}, None),
    ]
    assert check_tree(xml, {}) == []
