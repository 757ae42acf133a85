"""Which mechanism a node is about, going by its ports."""

from collections.abc import Mapping
from typing import Any, ClassVar

from behaviours.node import Node
from behaviours.ports import Port, usual_key
from skills.belief.belief import Belief
from skills.robot.handle import Handle

HANDLE_PORT = Port(Handle | None, False, "The handle of the mechanism to work on.", key="handle")


def named_belief(node: Node, inputs: Mapping[str, Any] | None = None) -> Belief:
    """The belief that a node's `{handle}` or `{mechanism}` leads to; with neither, the one in hand."""
    task = node.context.task
    for name, port in node.INPUT_PORTS.items():
        if usual_key(port):
            value = node.get_input(name) if inputs is None else inputs[name]
            if isinstance(value, Handle | Belief):
                return task.belief_of(value) if isinstance(value, Handle) else value
    return task.belief


class AboutAHandle(Node):
    """A node with the port `handle`."""

    INPUT_PORTS: ClassVar[Mapping[str, Port]] = {"handle": HANDLE_PORT}

    @property
    def belief(self) -> Belief:
        return named_belief(self)
