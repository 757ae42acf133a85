"""A scenario file as the runs that it stands for."""

import itertools
import json
import math
import os
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any

from executive.scenario.spec import Scenario, find_scenario, read_scenario, with_overrides
from executive.scenario.sweep import Range, Sweep
from skills.errors import InputError
from skills.files.conforming import absolute_path, is_path
from skills.files.documents import Document
from skills.files.yaml_values import Location

_PATH_KEYS = ("tree", "robot.model", "mechanism.urdf")
_DRAWN_DIGITS = 4
"""A draw resolves its range to this many digits, which keeps the reproducing command readable."""


@dataclass(frozen=True)
class Case:
    """One run of a scenario."""

    name: str
    scenario: Scenario
    parameters: dict[str, Any]
    """What the sweep chose, by key or by group."""
    document: Document
    settings: dict[str, Any]
    """Every key that differs from the file, with paths made absolute."""

    def command(self, plugins: Sequence[Path] = ()) -> str:
        """The shell command that repeats this one run."""
        words = ["unlatch", "run", _shortest_name(self.document.path), "--seed", str(self.scenario.seed)]
        for key, value in self.settings.items():
            if key.split(".")[0] not in ("expect", "sweep", "seed"):
                words += ["--set", f"{key}={as_text(value)}"]
        for plugin in plugins:
            words += ["--plugin", str(plugin)]
        return shlex.join(words)


@dataclass(frozen=True)
class Series:
    """A scenario file and its sweep. Cases are made on demand, so a long sweep takes no memory."""

    name: str
    document: Document
    base: Scenario
    pinned: Mapping[str, Any] = field(default_factory=dict)
    """From the command line. These win over the sweep."""

    @classmethod
    def load(cls, source: str | Path, pinned: Mapping[str, Any] | None = None) -> "Series":
        document = with_overrides(read_scenario(source), pinned or {})
        base = document.validate(Scenario)
        return cls(base.name, document, base, pinned or {})

    @property
    def sweep(self) -> Sweep:
        return self.base.sweep or Sweep()

    def cases(self, keyword: str = "") -> Iterator[Case]:
        """Those whose names match `keyword`. Raises `InputError` on reaching one that is not valid."""
        combinations = itertools.product(*self._axes().values())
        return self._cases(((each, n) for each in combinations for n in range(self.sweep.seeds)), keyword)

    @property
    def variants(self) -> int:
        """How many of its cases differ in more than their noise."""
        return math.prod(map(len, self._axes().values())) * (self.sweep.seeds if self.sweep.random else 1)

    def sample(self, size: int) -> Iterator[Case]:
        """Every variant, if there are at most `size`; else that many, with as many grid values as fit."""
        axes, repeats = list(self._axes().values()), range(self.sweep.seeds if self.sweep.random else 1)
        if self.variants <= size:
            return self._cases(itertools.product(itertools.product(*axes), repeats))
        draw, longest = Random(0), max(map(len, axes), default=0)
        picks = [[values[index % len(values)] for values in axes] for index in range(min(longest, size))]
        picks += [[draw.choice(values) for values in axes] for _ in range(size - len(picks))]
        return self._cases((pick, draw.choice(repeats)) for pick in picks)

    def _axes(self) -> dict[str, list[Any]]:
        return {key: _distinct(values) for key, values in self.sweep.axes.items() if key not in self.pinned}

    def _cases(self, picks: Iterable[tuple[Sequence[Any], int]], keyword: str = "") -> Iterator[Case]:
        """A pick is a value for each axis, and the number of the repeat."""
        keys, shared = list(self._axes()), self.document.without("sweep")
        for combination, repeat in picks:
            point, seed = dict(zip(keys, combination, strict=True)), self.base.seed + repeat
            labels = [f"{key}={as_text(value)}" for key, value in point.items() if key != "seed"]
            labels += [f"seed={point.get('seed', seed)}"] + ([f"repeat={repeat}"] if "seed" in point else [])
            name = f"{self.name}[{','.join(labels)}]" if self.base.sweep else self.name
            if _matches(keyword, f"{name} {self.document.path.name}"):
                yield self._case(name, shared, seed, point | self._draw(point, seed))

    def _draw(self, point: dict[str, Any], seed: int) -> dict[str, Any]:
        """Each key has a stream of its own, so adding or pinning one key leaves the others' draws alone."""
        whole_point = {key: point.get(key, self.pinned.get(key)) for key in self.sweep.axes}
        drawn = {}
        for key, source in self.sweep.random.items():
            fraction = Random(json.dumps([seed, key, whole_point], sort_keys=True)).random()
            if key not in self.pinned:
                drawn[key] = _within(source, fraction)
        return drawn

    def _case(self, name: str, document: Document, seed: int, parameters: dict[str, Any]) -> Case:
        document = document.overridden({"seed": seed}, document.origin(("seed",)))
        settings = {}
        for key, value, written_at in self._settings(parameters):
            origin = self.document.origin(written_at)
            settings[key] = _anchored(key, value, origin.folder)
            document = with_overrides(document, {key: value}, origin)
        pinned = {
            key: value for key, value in self.pinned.items() if key.split(".")[0] not in ("seed", "sweep")
        }
        document = with_overrides(document, pinned)
        settings = {key: value for key, value in settings.items() if key not in pinned} | pinned
        return Case(name, document.validate(Scenario), parameters, document, settings)

    def _settings(self, parameters: dict[str, Any]) -> Iterator[tuple[str, Any, Location]]:
        """Sets go first, so that a single key can refine what a set has laid down."""
        sets = self.sweep.sets
        for group in (key for key in parameters if key in sets):
            name = str(parameters[group])
            for key, value in sets[group][name].items():
                yield key, value, ("sweep", "sets", group, name, key)
        for key, value in parameters.items():
            if key not in sets:
                yield key, value, ("sweep", "grid" if key in self.sweep.grid else "random", key)


def as_text(value: Any) -> str:
    """A value as `--set` reads it."""
    is_word = isinstance(value, str) and value.replace("-", "_").isidentifier()
    if is_word and value.lower() not in ("true", "false", "null"):
        return value
    return json.dumps(value, ensure_ascii=False)


def _distinct(values: list[Any]) -> list[Any]:
    return list({as_text(value): value for value in values}.values())


def _within(source: Range | list[Any], fraction: float) -> Any:
    if isinstance(source, list):
        return source[int(fraction * len(source))]
    span = source.max - source.min
    if not 0 < span < math.inf:
        return source.min
    value = round(source.min + fraction * span, _DRAWN_DIGITS - 1 - math.floor(math.log10(span)))
    return min(max(value, source.min), source.max)


def _anchored(key: str, value: Any, folder: Path) -> Any:
    """A path in a sweep starts from the scenario's folder, but on the command line from the current one."""
    if isinstance(value, dict):
        return {name: _anchored(f"{key}.{name}", item, folder) for name, item in value.items()}
    if key in _PATH_KEYS and isinstance(value, str) and is_path(value):
        return str(absolute_path(value, folder))
    return value


def _matches(keyword: str, name: str) -> bool:
    """Parts of the name, in any case, joined by `and`, `or` and `not`."""

    def holds(term: str) -> bool:
        term = term.strip()
        return not holds(term[4:]) if term.startswith("not ") else term in name.casefold()

    return any(all(map(holds, clause.split(" and "))) for clause in keyword.casefold().split(" or "))


def _shortest_name(path: Path) -> str:
    try:
        if find_scenario(path.stem) == path:
            return path.stem
    except InputError:
        pass
    return os.path.join(os.curdir, path) if str(path).startswith("-") else str(path)  # noqa: PTH118
