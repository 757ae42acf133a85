"""The node reference, in Markdown, from the nodes' own docstrings and ports."""

import inspect
from collections.abc import Iterator, Mapping

from py_trees.ports import PortInformation

from behaviours.actions import RobotAction
from behaviours.builtin import BUILTIN_NODES
from behaviours.node import Node
from behaviours.ports import as_text, needs_value, type_name, usual_key
from skills.robot.command import Capability
from skills.skill import Skill
from trees.registry import node_classes

_INTRODUCTION = """# Nodes

`unlatch export nodes` writes this page from the code, and with `--plugin` adds your own nodes.
BehaviorTree.CPP's and Nav2's nodes are in [Tree files](trees.md)."""
_GROUPS = {
    "Skills": "A skill owns the robot while it runs, so only one runs at a time.",
    "Stop conditions": "Put these in a `Parallel` beside a skill. They are checked on every state sample.",
    "Other nodes": "These do not move the robot.",
}


def node_reference(registry: Mapping[str, type]) -> str:
    nodes = {name: node for name, node in sorted(node_classes(registry).items()) if name not in BUILTIN_NODES}
    blocks = [_INTRODUCTION]
    for group, purpose in _GROUPS.items():
        blocks += [f"## {group}", purpose]
        for name, node in nodes.items():
            if _group_of(node) == group:
                blocks += filter(None, _entry(name, node))
    return "\n\n".join(blocks) + "\n"


def _group_of(node: type[Node]) -> str:
    if node.MOVES_ROBOT:
        return "Skills"
    return "Stop conditions" if issubclass(node, RobotAction) else "Other nodes"


def _entry(name: str, node: type[Node]) -> Iterator[str]:
    yield f"### {name}"
    yield inspect.cleandoc(node.__doc__ or "")
    if needs := _needs(node):
        yield f"Needs {' and '.join(needs)}."
    rows = [_row(port, about, _default(about)) for port, about in node.INPUT_PORTS.items()]
    rows += [
        _row(port, about, f"output, `{{{usual_key(about)}}}`" if usual_key(about) else "output")
        for port, about in node.OUTPUT_PORTS.items()
    ]
    if rows:
        yield "\n".join(["| Port | Type | Default | Meaning |", "|---|---|---|---|", *rows])


def _needs(node: type[Node]) -> list[str]:
    needs = ["a force threshold beside it"] if node.NEEDS_FORCE_LIMIT else []
    if issubclass(node, RobotAction) and issubclass(node.SOURCE, Skill):
        needs += [f"`{need}`" for need in sorted(node.SOURCE.NEEDS - {Capability.JOINT_SPRINGS})]
    return needs


def _default(port: PortInformation) -> str:
    if key := usual_key(port):
        return f"`{{{key}}}`"
    if port.default_value is None:
        return "required" if needs_value(port) else "none"
    return f"{port.default_value:g}" if isinstance(port.default_value, float) else as_text(port.default_value)


def _row(name: str, port: PortInformation, default: str) -> str:
    cells = (f"`{name}`", type_name(port.data_type), default, " ".join(port.description.split()))
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
