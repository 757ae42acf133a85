"""The nodes that every tree may use: BehaviorTree.CPP's own, and four of Nav2's."""

from inspect import isabstract

from behaviours.builtin import (
    choices,
    decorators,
    leaves,
    parallels,
    recovery,
    repetition,
    sequences,
    timing,
    updates,
)
from behaviours.node import Node

BUILTIN_NODES: dict[str, type[Node]] = {
    node.ID: node
    for module in (sequences, parallels, choices, recovery, decorators, repetition, timing, updates, leaves)
    for name, node in vars(module).items()
    if isinstance(node, type)
    and issubclass(node, Node)
    and node.__module__ == module.__name__
    and not (name.startswith("_") or isabstract(node))
}

NAV2_NODES = ("PipelineSequence", "RateController", "RecoveryNode", "RoundRobin")
