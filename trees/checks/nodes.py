"""What can be wrong with one node, wherever it stands: its name, children, ports and scripts."""

import re
from collections.abc import Iterator
from typing import Any

from behaviours.blackboard import key_in
from behaviours.builtin.leaves import SetBlackboard, UnsetBlackboard
from behaviours.builtin.parallels import Parallel, ParallelAll
from behaviours.node import Node
from behaviours.ports import PortError, convert, needs_value, type_name
from behaviours.scripting.hooks import HOOK_NAMES
from behaviours.scripting.script import Code
from skills.errors import Problem, suggest
from trees import version3
from trees.checks.near_names import near_name
from trees.document import Document
from trees.outline import Outline
from trees.registry import NodeClasses

_MISSPELT_KEY = re.compile(r"\$\{\w+}|\{@?\w+|@?\w+}")
_SYNONYMS = {"Wait": "Sleep", "Selector": "Fallback"}
_EDITOR_ATTRIBUTES = ("_description", "_collapsed", "_uid", "_fullpath", "_fullPath", "_autoremap")
"""Notes that Groot2 and MoveIt Pro leave on any node; they say nothing about what it does."""


def node_problems(node: Outline, classes: NodeClasses, document: Document) -> Iterator[Problem]:
    yield from _attribute_problems(node)
    if node.is_explicit and not node.element.attributes.get("ID"):
        yield node.problem(f"<{node.element.tag}> has no ID", f'Write <{node.element.tag} ID="...">.')
    elif node.is_subtree:
        yield from _subtree_problems(node, document)
    elif node.id in classes:
        yield from child_problems(node, classes[node.id])
        yield from _port_problems(node, classes[node.id])
    else:
        remedy = version3.remedy_for_node(node.id) or near_name(
            _SYNONYMS.get(node.id, node.id), tuple(classes)
        )
        yield node.problem(
            f"Unknown node '{node.id}'",
            remedy or "Add it with a plugin; `unlatch list` shows the known ones.",
        )


def _attribute_problems(node: Outline) -> Iterator[Problem]:
    for name in node.element.attributes:
        if name.startswith("_") and name not in (*HOOK_NAMES, *_EDITOR_ATTRIBUTES):
            remedy = suggest(name, (*HOOK_NAMES, "_autoremap", "_description"))
            yield node.problem(f"{node.title} has the unknown attribute '{name}'", remedy)
    if "ID" in node.element.attributes and not node.is_explicit:
        yield node.problem(f"<{node.id}> takes no ID", "Use name to label a node.")
    if text := node.element.text.strip():
        yield node.problem(f"Stray text {text[:40]!r} in {node.title}", "Make it a <!-- comment -->.")
    for name, script in node.hooks.items():
        yield from _literal_problems(node, name, script, Code)


def _subtree_problems(node: Outline, document: Document) -> Iterator[Problem]:
    if node.element.children:
        yield node.problem(f"Subtree {node.title} cannot have children", "Put them in its <BehaviorTree>.")
    yield from _literal_problems(node, "_autoremap", node.element.attributes.get("_autoremap", "0"), bool)
    if node.gap == "recursive":
        yield node.problem(f"Subtree '{node.id}' contains itself: a cycle", "Use Repeat to run it again.")
    elif node.gap == "missing":
        remedy = near_name(node.id, tuple(document.trees)) or "Define it, or <include> its file."
        yield node.problem(f"Unknown subtree '{node.id}'", remedy)
    else:
        yield from _remapping_problems(node, document)


def _remapping_problems(node: Outline, document: Document) -> Iterator[Problem]:
    """A model need not list every port, so an undeclared one is a problem only if it looks like a slip."""
    declared = document.declared_ports(node.id)
    unset = tuple(port for port in declared if port not in node.ports)
    for port in node.ports:
        if port not in declared and (remedy := near_name(port, unset)):
            yield node.problem(f"Subtree {node.title} has no port '{port}'", remedy)
    for port in unset:
        if not node.autoremaps and "default" not in declared[port].attributes:
            remedy = "Set it, or give it a default in the TreeNodesModel."
            yield node.problem(f"Subtree {node.title} needs the port '{port}'", remedy)


def child_problems(node: Outline, node_class: type[Node]) -> Iterator[Problem]:
    count, (fewest, most) = len(node.children), node_class.CHILD_COUNT
    if count < fewest or (most is not None and count > most):
        wanted = f"at least {fewest}" if most is None else f"{fewest} or {most}" if most > fewest else most
        remedy = "Put them in a Sequence." if most == 1 and count > 1 else ""
        children = "child" if count == 1 else "children"
        yield node.problem(f"{node.title} has {count} {children} but takes {wanted or 'none'}", remedy)
    elif issubclass(node_class, Parallel | ParallelAll):
        for port in node_class.INPUT_PORTS:
            text = node.ports.get(port, "").strip()
            if text.isdecimal() and float(text) > count:
                yield node.problem(
                    f"{node.title} has {port}={text} but only {count} children", "-1 means all."
                )


def _port_problems(node: Outline, node_class: type[Node]) -> Iterator[Problem]:
    inputs, outputs, ports = node_class.INPUT_PORTS, node_class.OUTPUT_PORTS, node.ports
    for port, text in ports.items():
        if port not in inputs and port not in outputs:
            remedy = suggest(port, [*inputs, *outputs]) or "It has no ports."
            yield node.problem(f"{node.title} has no port '{port}'", remedy)
        elif key_in(text, port) or node_class.is_left_blank(port, text):
            continue
        elif port not in inputs:
            remedy = f'Write {port}="{{{text.strip() or port}}}".'
            yield node.problem(f"Port '{port}' of {node.title} is an output, so it needs a key", remedy)
        elif _MISSPELT_KEY.fullmatch(text.strip()):
            yield node.problem(f"Port '{port}' of {node.title}: {text!r} is not a key", "Write it as {key}.")
        elif not text.strip() and issubclass(node_class, SetBlackboard | UnsetBlackboard) and port != "value":
            yield node.problem(f"Port '{port}' of {node.title} is empty", "Name a blackboard entry.")
        else:
            yield from _literal_problems(node, f"Port '{port}'", text, inputs[port].data_type)
    for port, information in inputs.items():
        if needs_value(information) and port not in ports:
            hint = f"{type_name(information.data_type)}: {information.description}".rstrip(": .")
            yield node.problem(f"{node.title} needs the port '{port}'", f"Set it ({hint}).")


def _literal_problems(node: Outline, what: str, text: str, data_type: Any) -> Iterator[Problem]:
    try:
        convert(text, data_type)
    except PortError as error:
        yield node.problem(f"{what} of {node.title}: {error.cause}", error.remedy)
