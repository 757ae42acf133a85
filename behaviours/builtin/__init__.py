"""The nodes that every tree may use: BehaviorTree.CPP's own, and Nav2's control nodes."""

from behaviours.builtin import decorators, leaves, parallels, repetition, sequences, timing
from behaviours.node import Node

BUILTIN_NODES: dict[str, type[Node]] = {
    node.ID: node
    for module in (sequences, parallels, decorators, repetition, timing, leaves)
    for name, node in vars(module).items()
    if isinstance(node, type)
    and issubclass(node, Node)
    and node.__module__ == module.__name__
    and not name.startswith("_")
}
