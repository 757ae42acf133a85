"""Finds what is wrong with a tree before anything moves."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path

from skills.errors import InputError, Problem, warn
from trees.checks.keys import ANY_HANDLE, KeysRead, key_problems, keys_read
from trees.checks.motion import force_limit_problems, parallel_motion_problems
from trees.checks.nodes import node_problems
from trees.checks.order import order_problems
from trees.checks.text_numbers import text_number_warnings
from trees.document import Document, read_document
from trees.limits import MAX_PROBLEMS
from trees.outline import Outline, outline_trees
from trees.preference import preference_problems
from trees.registry import NodeClasses, node_classes


def check_tree(
    source: str | Path, registry: Mapping[str, type], known_keys: Iterable[str] = ()
) -> list[Problem]:
    """Every problem in a tree file, by file and line. `known_keys` will be on the root blackboard."""
    try:
        classes = node_classes(registry)
        document = read_document(source, classes)
        callers_keys = document.declared_ports(document.main_id or "")
        return check_document(document, outline_trees(document), classes, [*known_keys, *callers_keys])
    except InputError as error:
        return list(error.problems)


def keys_read_by(source: str | Path, registry: Mapping[str, type]) -> KeysRead:
    """What a file's main tree reads. Of one that cannot be outlined, nothing is known."""
    with suppress(InputError):
        classes = node_classes(registry)
        document = read_document(source, classes)
        if root := outline_trees(document).get(document.main_id or ""):
            return keys_read(root, classes, document)
    return KeysRead(frozenset(), is_complete=False)


def check_document(
    document: Document, outlines: Mapping[str, Outline], classes: NodeClasses, known_keys: Iterable[str]
) -> list[Problem]:
    problems = list(islice(_distinct(_problems(document, outlines, classes, known_keys)), MAX_PROBLEMS + 1))
    overflow = [
        Problem(f"There are more than {MAX_PROBLEMS} problems", "Mend these first.", document.root.file)
    ]
    by_place = sorted(problems[:MAX_PROBLEMS], key=lambda problem: (problem.file or "", problem.line or 0))
    return by_place + (overflow if len(problems) > MAX_PROBLEMS else [])


def _problems(
    document: Document, outlines: Mapping[str, Outline], classes: NodeClasses, known_keys: Iterable[str]
) -> Iterator[Problem]:
    yield from document.problems
    yield from preference_problems(document)
    if not (document.trees or document.models or document.problems):
        yield document.root.problem("The file has no tree", "Add a <BehaviorTree> element.")
    checked = set()
    for name, root in outlines.items():
        for node in root.walk():
            if (
                written := (id(node.element), node.gap)
            ) not in checked:  # A subtree may stand in many places.
                checked.add(written)
                yield from node_problems(node, classes, document)
        yield from parallel_motion_problems(root, classes)
        for doubt in islice(_distinct(text_number_warnings(root, classes, document)), MAX_PROBLEMS):
            warn(doubt)
        if name == document.main_id:  # any other tree gets its keys and its force limit from its caller
            yield from key_problems(root, classes, document, known_keys)
            yield from force_limit_problems(root, classes)
            for problem in order_problems(root, classes):
                if ANY_HANDLE in known_keys:
                    yield problem
                else:  # Such a pull is blind but safe, so a scenario may still run it.
                    warn(problem)


def _distinct(problems: Iterable[Problem]) -> Iterator[Problem]:
    """A subtree that is used twice has its problems once."""
    seen = set()
    for problem in problems:
        if problem not in seen:
            seen.add(problem)
            yield problem
