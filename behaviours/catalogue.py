"""The nodes that Unlatch adds to BehaviorTree.CPP's own: one for each skill and stop condition."""

from functools import cache
from importlib import import_module
from inspect import isabstract, isclass
from pkgutil import walk_packages
from types import ModuleType
from typing import Any

from behaviours.actions import node_for
from behaviours.node import Node
from skills.skill import Skill, StopCondition

_HOMES = (
    "skills.approach",
    "skills.perception.find_handle",
    "skills.drive_to",
    "skills.closing",
    "skills.gripping",
    "skills.pulling",
    "skills.doors",
    "skills.closers",
    "skills.stop_conditions",
    "skills.methods",
    "behaviours.conditions",
    "behaviours.steps",
)


def defined_in(module: ModuleType, *bases: type) -> list[type[Any]]:
    """The public, concrete subclasses of some bases that a module itself defines."""
    return [
        member
        for name, member in vars(module).items()
        if isclass(member) and member.__module__ == module.__name__ and issubclass(member, bases)
        if not name.startswith("_") and not isabstract(member)
    ]


def nodes_in(module: ModuleType) -> dict[str, type[Node]]:
    """A node for each skill, stop condition and node that a module defines, by ID."""
    nodes = [*map(node_for, defined_in(module, Skill, StopCondition)), *defined_in(module, Node)]
    return {node.ID: node for node in nodes}


@cache
def robot_nodes() -> dict[str, type[Node]]:
    nodes: dict[str, type[Node]] = {}
    for home in map(import_module, _HOMES):
        inside = walk_packages(getattr(home, "__path__", []), f"{home.__name__}.")
        for module in (home, *(import_module(found.name) for found in inside)):
            nodes |= nodes_in(module)
    return nodes
