"""Finds what is wrong with a tree before anything moves."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from behaviours.blackboard import key_in
from behaviours.builtin import BUILTIN_NODES
from behaviours.ports import PortError, convert, needs_value
from skills.errors import InputError, Problem, suggest
from trees.document import Document, read_document
from trees.outline import Outline, outline_trees, subtree_problem


def check_tree(
    source: str | Path, registry: Mapping[str, type], known_keys: Iterable[str] = ()
) -> list[Problem]:
    """Every problem in a tree file."""
    try:
        document = read_document(source)
        return check_document(document, outline_trees(document), registry, known_keys)
    except InputError as error:
        return list(error.problems)


def check_document(
    document: Document,
    outlines: Mapping[str, Outline],
    registry: Mapping[str, type],
    known_keys: Iterable[str],
) -> list[Problem]:
    nodes = {**BUILTIN_NODES, **registry}
    problems = list(document.problems)
    for outline in outlines.values():
        for node in outline.walk():
            problems += _node_problems(node, nodes, document)
    return list(dict.fromkeys(problems))


def _node_problems(node: Outline, nodes: Mapping, document: Document) -> Iterator[Problem]:
    if node.is_subtree:
        if node.gap:
            yield subtree_problem(node, document)
        return
    if node.id not in nodes:
        yield node.problem(f"There is no node '{node.id}'", suggest(node.id, nodes))
        return
    inputs = nodes[node.id].INPUT_PORTS
    declared = {**nodes[node.id].OUTPUT_PORTS, **inputs}
    for port, text in node.ports.items():
        if port not in declared:
            yield node.problem(f"{node.title} has no port '{port}'", suggest(port, declared))
        elif not key_in(text, port):
            try:
                convert(text, declared[port].data_type)
            except PortError as error:
                yield node.problem(f"Port '{port}' of {node.title}: {error.cause}", error.remedy)
    for port in inputs:
        if needs_value(inputs[port]) and port not in node.ports:
            yield node.problem(f"{node.title} needs port '{port}'")
