"""`unlatch check`: what is wrong with trees, scenarios and robot files."""

import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import typer

from executive.commands import options
from executive.commands.streams import EXIT_BAD_INPUT, printable, warnings_shown
from skills.errors import InputError, Problem, suggest, warn

_Kind = Literal["tree", "scenario", "robot"]
_ROBOT_KEYS = {"arm", "tools", "base", "sensor"}


def check(
    sources: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Files, folders and shipped names.")
    ],
    plugins: options.Plugins = None,
    as_json: options.Json = False,
) -> None:
    """Validate trees, scenarios and robot files. Nothing moves."""
    with redirect_stdout(sys.stderr), warnings_shown() as doubts:  # A plugin may print when it is imported.
        found = {source: _problems(source, plugins or ()) for given in sources for source in _expanded(given)}
    problems = list(dict.fromkeys(problem for own in found.values() for problem in own))
    if as_json:
        listed = {"problems": list(map(asdict, problems)), "warnings": list(map(asdict, doubts))}
        print(json.dumps({"version": 1, "checked": list(found), **listed}))
    else:
        for source in (source for source, own in found.items() if not own):
            print(printable(f"{source}: ok"))
        for problem in problems:
            print(printable(str(problem)), file=sys.stderr)
    if problems:
        raise typer.Exit(EXIT_BAD_INPUT)


def _expanded(source: str) -> Iterator[str]:
    """A folder's trees, scenarios and robot files; other files in it are none of our business."""
    from executive.regression.discovery import files_in, may_be_scenario
    from executive.scenario.spec import shipped_suites

    path = Path(source) if os.path.exists(source) else shipped_suites().get(source)  # noqa: PTH110
    if path is None or not path.is_dir():
        yield source
        return
    ours = [file for file in files_in(path) if may_be_scenario(file) or _kind_of(str(file)) == "robot"]
    trees = [file for file in files_in(path, (".xml", ".btproj")) if _may_be_tree(file)]
    members = _members(trees, ours)
    ours += [file for file in trees if file.resolve() not in members]
    if not ours:
        raise InputError(Problem("The folder holds no tree, scenario or robot file", file=source))
    yield from map(str, ours)


def _members(trees: list[Path], scenarios: list[Path]) -> set[Path]:
    """The trees that are checked through a project, a file that includes them, or a scenario.

    Alone they would lack the subtrees and keys that those give them.
    """
    from skills.files.documents import read_document as read_yaml
    from trees.document import read_document

    members, runnable, of_projects = set(), set(), set()
    for file in trees:
        with suppress(InputError):
            document = read_document(file)
            members |= document.included
            if document.problems:
                runnable.add(file.resolve())  # Or two files that include each other would both be left out.
            if file.suffix.lower() == ".btproj":
                of_projects |= document.included
            elif "main_tree_to_execute" in document.root.attributes:
                runnable.add(file.resolve())
    for file in scenarios:
        with suppress(InputError, OSError, ValueError):
            values = read_yaml(file).values
            if isinstance(tree := values.get("tree"), str) and values.keys() & {"blackboard", "mechanisms"}:
                of_projects.add((file.parent / tree).resolve())
    return (members - runnable) | of_projects


def _may_be_tree(file: Path) -> bool:
    from skills.files.text import read_text

    try:
        text = read_text(file)
    except InputError:
        return True
    return "<root" in text or "<BehaviorTree" in text


def _problems(source: str, plugins: Sequence[Path]) -> list[Problem]:
    try:
        kind = _kind_of(source)
        if kind == "robot":
            return _robot_problems(source)
        return _tree_problems(source, plugins) if kind == "tree" else _scenario_problems(source, plugins)
    except InputError as error:
        return list(error.problems)


def _robot_problems(source: str) -> list[Problem]:
    from executive.scenario.check import check_robot
    from executive.scenario.shortcomings import robot_shortcomings
    from skills.robot.description import load_description
    from skills.robot.model import RobotModel

    if problems := check_robot(source):
        return problems
    description = load_description(source)
    for shortcoming in robot_shortcomings(RobotModel(description, min(description.tools))):
        warn(shortcoming)
    return []


def _tree_problems(source: str, plugins: Sequence[Path]) -> list[Problem]:
    from trees.document import read_document
    from trees.outline import outline_trees

    outline_trees(read_document(source))  # A file beyond the limits is refused before the slow imports.

    from executive.running.plugins import node_registry
    from executive.running.run import task_keys
    from trees.checker import check_tree
    from trees.checks.keys import ANY_HANDLE

    return check_tree(source, node_registry(plugins), [*task_keys(), ANY_HANDLE])


def _scenario_problems(source: str, plugins: Sequence[Path]) -> list[Problem]:
    from executive.regression.cases import Series

    series = Series.load(source)

    from executive.regression.plan import check_series
    from executive.running.plugins import node_registry
    from executive.scenario.check import ScenarioChecker

    check_series(series, ScenarioChecker(node_registry(plugins)), simulated=False)
    return []


def _kind_of(source: str) -> _Kind:
    from skills.files.conforming import is_path
    from skills.files.documents import read_document
    from skills.files.text import read_text

    if not is_path(source) and not os.path.isfile(source):  # noqa: PTH113
        return _shipped_kind(source)
    path = Path(source)
    if path.suffix.lower() in (".xml", ".btproj") or read_text(path).lstrip().startswith("<"):
        return "tree"
    keys = read_document(path).values.keys()
    return "robot" if keys & _ROBOT_KEYS and "mechanism" not in keys else "scenario"


def _shipped_kind(name: str) -> _Kind:
    from executive.scenario.spec import shipped_scenarios, shipped_suites
    from skills.robot.description import shipped_robots
    from trees.loader import shipped_trees

    kinds: dict[str, _Kind] = {
        **dict.fromkeys(shipped_robots(), "robot"),
        **dict.fromkeys([*shipped_suites(), *shipped_scenarios()], "scenario"),
        **dict.fromkeys(shipped_trees(), "tree"),
    }
    if name not in kinds:
        raise InputError(Problem(f"No file or shipped item is named '{name}'", suggest(name, kinds)))
    return kinds[name]
