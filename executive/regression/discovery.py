"""Finding the scenario files that files, folders and shipped names stand for."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from executive.scenario.spec import shipped_scenarios, shipped_suites
from skills.errors import InputError, Problem, suggest
from skills.files.conforming import is_path
from skills.files.documents import read_document

_SCENARIO_KEYS = ("mechanism", "expect", "sweep", "faults", "task", "tree")


@dataclass(frozen=True)
class Found:
    scenarios: list[Path]
    skipped: list[Path]
    """YAML files in the folders that are something else, such as robot files."""


def find_scenarios(sources: Sequence[str]) -> Found:
    scenarios: dict[Path, Path] = {}
    skipped = []
    for source in sources:
        path = _locate(source)
        is_folder = os.path.isdir(path)  # noqa: PTH112 (Path's raises for an overlong name)
        files = list(files_in(path)) if is_folder else [path]
        own = [file for file in files if not is_folder or may_be_scenario(file)]
        if not own:
            raise InputError(Problem("The folder holds no scenario", "Add a .yaml scenario file.", source))
        skipped += [file for file in files if file not in own]
        for file in own:
            scenarios.setdefault(file.absolute(), file)
    return Found(list(scenarios.values()), skipped)


def files_in(folder: Path, suffixes: tuple[str, ...] = (".yaml", ".yml")) -> Iterator[Path]:
    """At any depth, but for hidden files and virtual environments."""
    for parent, subfolders, names in os.walk(folder):
        subfolders[:] = sorted(name for name in subfolders if not _is_foreign(Path(parent, name)))
        for name in sorted(names):
            if name.lower().endswith(suffixes) and not name.startswith("."):
                yield Path(parent, name)


def may_be_scenario(file: Path) -> bool:
    """Errs towards yes: a damaged or misspelt scenario must be reported, not skipped."""
    try:
        keys = read_document(file).values
    except InputError:
        return True
    return any(get_close_matches(key.lower(), _SCENARIO_KEYS, cutoff=0.85) for key in keys)


def _is_foreign(folder: Path) -> bool:
    return folder.name.startswith(".") or (folder / "pyvenv.cfg").exists()


def _locate(source: str) -> Path:
    if is_path(source) or os.path.exists(source):  # noqa: PTH110
        return Path(source)
    shipped = shipped_suites() | shipped_scenarios()
    if source.casefold() not in shipped:
        cause = f"No file, folder, shipped suite or scenario is named '{source}'"
        raise InputError(Problem(cause, suggest(source, shipped)))
    return shipped[source.casefold()]
