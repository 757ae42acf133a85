"""What `unlatch run` does, as a function."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from py_trees.behaviour import Behaviour

from executive.backends.simulator import blaming_scenario
from executive.recording.recorder import Recorder
from executive.results.result import Result
from executive.running.plugins import node_registry
from executive.running.run import run_scenario
from executive.scenario.check import ScenarioChecker
from executive.scenario.spec import Scenario, read_scenario, with_overrides
from skills.errors import InputError
from skills.files.documents import Document, Origin


def run(
    scenario: str | Path | Mapping[str, Any],
    *,
    tree: str | Path | Behaviour | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    plugins: Sequence[str | Path | type] = (),
    backend: str = "sim",
    record: str | Path | None = None,
    overwrite: bool = False,
) -> Result:
    """Run a shipped scenario, a file, or a mapping with a file's keys.

    `tree` is a shipped name, a file or the root of a py_trees tree. `overrides` are dotted keys, as in
    `{"mechanism.width": 0.6}`. `plugins` are Python files and classes. `record` names an MCAP file,
    which only `overwrite` lets replace an existing one.

    Raises `InputError` before any motion. A task that fails is no exception: see `Result.outcome`.
    """
    root = tree if isinstance(tree, Behaviour) else None
    plugins = [plugins] if isinstance(plugins, str | Path | type) else plugins
    flags = {"seed": seed, "tree": None if root else tree}
    changes = {**(overrides or {}), **{key: value for key, value in flags.items() if value is not None}}
    origin = Origin("unlatch.run", None, Path.cwd())
    document = with_overrides(_document(scenario, origin), _as_read(changes), origin)
    if root:
        document = document.without("tree")
    checked = document.validate(Scenario)
    if problems := ScenarioChecker(node_registry(plugins)).problems(checked, document, root is None):
        raise InputError(*problems)
    with blaming_scenario(document.path):
        if record is None:
            return run_scenario(checked, backend=backend, plugins=plugins, root=root)
        with Recorder(record, overwrite) as recorder:
            result = run_scenario(checked, observers=[recorder], backend=backend, plugins=plugins, root=root)
    return recorder.noted(result)


def _document(scenario: str | Path | Mapping[str, Any], origin: Origin) -> Document:
    if not isinstance(scenario, Mapping):
        return read_scenario(scenario)
    return with_overrides(Document(Path(origin.file), {}, {(): origin}), _as_read(scenario), origin)


def _as_read(value: Any) -> Any:
    """Paths, tuples and NumPy's values become what a YAML file would have given."""
    if isinstance(value, Mapping):
        return {key: _as_read(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_read(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value
