"""Which node class each ID in a tree file stands for."""

import inspect
from collections.abc import Mapping

from py_trees.behaviour import Behaviour

from behaviours.builtin import BUILTIN_NODES
from behaviours.foreign import as_node_class
from behaviours.node import Node
from skills.errors import InputError, Problem

NodeClasses = Mapping[str, type[Node]]


def node_classes(registry: Mapping[str, type]) -> NodeClasses:
    """The built-in nodes and the registry's. Raises `InputError` for an entry that cannot be a node."""
    classes = dict(BUILTIN_NODES)
    for name, node in registry.items():
        if not (isinstance(node, type) and issubclass(node, Behaviour)):
            raise InputError(Problem(f"Node '{name}' is not a py_trees behaviour", "Derive it from Action."))
        if classes.get(name, node) is not node:
            raise InputError(Problem(f"'{name}' is the name of a built-in node", "Give yours another ID."))
        if inspect.isabstract(node):
            missing = ", ".join(f"{method}()" for method in sorted(node.__abstractmethods__))
            raise InputError(Problem(f"Node '{name}' is unfinished", f"Define {missing}."))
        classes[name] = as_node_class(node)
    return classes
