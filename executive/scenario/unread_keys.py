"""Finds a scenario's blackboard keys that its tree does not read: a sweep of one would vary nothing."""

from collections.abc import Iterable, Iterator, Mapping

from executive.scenario.spec import TASK_KEY_SOURCES, Scenario
from skills.errors import Problem, suggest
from trees.checker import keys_read_by
from trees.checks.keys import KeysRead
from trees.tree import Tree


def unread_key_problems(scenario: Scenario, read: KeysRead) -> Iterator[tuple[str, Problem]]:
    """Before the run, each key that surely nothing reads."""
    for key in scenario.blackboard:
        if read.is_complete and key not in read.names:
            remedy = _nearest(key, read.names) or f"Remove it, or write a port as {{{key}}}."
            yield key, Problem(f"No node of the tree reads the blackboard key '{key}'", remedy)


def unread_key_notes(scenario: Scenario, tree: Tree, registry: Mapping[str, type]) -> list[str]:
    """After the run, when it is known what users' Python nodes asked for."""
    read = tree.context.blackboard.keys_read
    if scenario.blackboard.keys() - read:
        read = read | keys_read_by(tree.xml, registry).names
    return [
        str(Problem(f"No node read the blackboard key '{key}'", _nearest(key, read)))
        for key in scenario.blackboard
        if key not in read
    ]


def _nearest(key: str, read: Iterable[str]) -> str:
    return suggest(key, set(read) - TASK_KEY_SOURCES.keys())
