"""The robot and the tool that a tree was written for: `<BehaviorTree _robot="omni" _tool="hook">`.

BehaviorTree.CPP passes over these attributes. A scenario's own choice comes before them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from skills.errors import InputError, Problem, suggest
from skills.files.conforming import is_path
from trees.document import Document, read_document
from trees.markup import Element

_TOOLS: dict[str, Literal["hook", "gripper"]] = {"hook": "hook", "gripper": "gripper"}


@dataclass(frozen=True)
class Preference:
    robot: str | None = None
    """A shipped name, or the path of a robot file."""
    tool: Literal["hook", "gripper"] | None = None


def read_preference(source: str | Path) -> Preference:
    """What the main tree of a shipped name, a file or XML text asks for. Raises `InputError`."""
    document = read_document(source)
    if problems := list(preference_problems(document)):
        raise InputError(*problems)
    if document.main_id is None:
        return Preference()
    tree = document.trees[document.main_id]
    return Preference(_robot(tree), _TOOLS.get(_tool(tree)))


def preference_problems(document: Document) -> Iterator[Problem]:
    for tree in document.trees.values():
        if (tool := _tool(tree)) and tool not in _TOOLS:
            yield tree.problem(f"_tool cannot be '{tool}'", suggest(tool, _TOOLS))
        if robot := _robot(tree):
            yield from _robot_problems(robot, tree)


def _robot_problems(robot: str, tree: Element) -> Iterator[Problem]:
    from skills.robot.description import load_description

    try:
        load_description(robot)
    except InputError as error:
        for problem in error.problems:
            cause = f"{problem.file}: {problem.cause}" if problem.file else problem.cause
            yield problem if problem.line else tree.problem(f"_robot: {cause}", problem.remedy)


def _tool(tree: Element) -> str:
    return tree.attributes.get("_tool", "").strip().casefold()


def _robot(tree: Element) -> str | None:
    written = tree.attributes.get("_robot", "").strip().replace("\\", "/")
    if not is_path(written):
        return written.casefold() or None
    return str(Path(tree.file or "").parent / written)
