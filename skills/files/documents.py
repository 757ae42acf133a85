"""A YAML file as a pydantic model, with the file and line of every problem."""

import copy
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from operator import getitem
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from skills.errors import InputError, Problem
from skills.files.conforming import Conformer, Flaw
from skills.files.section import descriptions
from skills.files.text import read_text
from skills.files.yaml_values import Location, parse_yaml, scalar_value

MAX_DOCUMENT_BYTES = 256 * 1024
_MAX_PROBLEMS = 50
_MAX_CAUSE_LENGTH = 300

Model = TypeVar("Model", bound=BaseModel)

_BOUNDS = {
    "greater_than": "above {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "below {lt:g}",
    "less_than_equal": "at most {le:g}",
}
_FRACTION = re.compile(r"\b(fraction|share)\b", re.IGNORECASE)
_SHAPES = {
    "model_type": "a mapping of keys to values",
    "model_attributes_type": "a mapping of keys to values",
    "dict_type": "a mapping of keys to values",
    "tuple_type": "a list",
    "list_type": "a list",
    "float_type": "a number",
    "int_type": "a whole number",
    "int_from_float": "a whole number",
    "string_type": "text",
    "path_type": "a path",
}


def read_document(path: Path) -> "Document":
    parsed = parse_yaml(read_text(path, MAX_DOCUMENT_BYTES), str(path))
    if not isinstance(parsed.value, dict):
        cause = "The file is empty" if parsed.value is None else "The file is not a mapping of keys to values"
        raise InputError(Problem(cause, "Write lines of the form 'key: value'.", str(path), 1))
    folder = path.absolute().parent
    origins = {location: Origin(str(path), line, folder) for location, line in parsed.lines.items()}
    return Document(path, parsed.value, origins, parsed.spellings, tuple(parsed.problems))


class Conflict(ValueError):
    """Raised in a model's validator, to blame a dotted key of it (or none: itself) with a remedy."""

    def __init__(self, key: str, cause: str, remedy: str = "") -> None:
        super().__init__(f"'{key}' {cause}")
        self.flaw = Flaw(split_key(key) if key else (), cause, remedy)


@dataclass(frozen=True)
class Origin:
    """Where a value was written, and so the folder from which its paths start."""

    file: str
    line: int | None
    folder: Path


@dataclass(frozen=True)
class Document:
    """A file's values before validation."""

    path: Path
    values: dict[str, Any]
    origins: dict[Location, Origin]
    spellings: dict[Location, str] = field(default_factory=dict)
    problems: tuple[Problem, ...] = ()
    replaced: frozenset[Location] = frozenset()
    """The sections that an override has replaced whole."""

    def origin(self, location: Location) -> Origin:
        """Of the value, or else of the nearest section that holds it."""
        while location not in self.origins:
            location = location[:-1]
        return self.origins[location]

    def problem(self, location: Location, cause: str, remedy: str = "") -> Problem:
        origin = self.origin(location)
        return Problem(cause, remedy, origin.file, origin.line)

    def overridden(self, overrides: Mapping[str, Any], origin: Origin | None = None) -> "Document":
        """A copy with values set by dotted key, such as `faults.0.at_opening`; by default from `--set`."""
        origin = origin or Origin("--set", None, Path.cwd())
        values, origins, spellings = copy.deepcopy(self.values), self.origins, self.spellings
        replaced = self.replaced
        for key, value in overrides.items():
            if _is_section(values, split_key(key)):
                replaced |= {split_key(key)}
            location = _assign(values, key, copy.deepcopy(value), origin)
            origins = {**_outside(origins, location), location: origin}
            spellings = _outside(spellings, location)
            for length in range(1, len(location)):
                origins.setdefault(location[:length], origin)
        return replace(self, values=values, origins=origins, spellings=spellings, replaced=replaced)

    def without(self, key: str) -> "Document":
        values = {name: value for name, value in self.values.items() if name != key}
        origins, spellings = _outside(self.origins, (key,)), _outside(self.spellings, (key,))
        return replace(self, values=values, origins=origins, spellings=spellings)

    def validate(self, model_type: type[Model]) -> Model:
        self._refuse_newer_version(model_type)
        conformer = Conformer(lambda location: self.origin(location).folder, self.spellings)
        values = conformer.conform(self.values, model_type)
        flaws = conformer.flaws
        try:
            model = model_type.model_validate(values)
            if not flaws and not self.problems:
                return model
        except ValidationError as error:
            # Every member of a union complains, and "wrong shape" is the least telling complaint.
            for details in sorted(error.errors(), key=lambda details: _telling(details, values)):
                flaw = _flaw(details, values, conformer.declared, self.replaced)
                if len(flaws) <= _MAX_PROBLEMS and not any(_explains(earlier, flaw) for earlier in flaws):
                    flaws.append(flaw)
        problems = [*self.problems, *(self._worded(flaw) for flaw in flaws)]
        problems.sort(key=lambda problem: problem.line or 0)
        if len(problems) > _MAX_PROBLEMS:
            problems[_MAX_PROBLEMS:] = [
                Problem("There are more problems", "Mend these first.", str(self.path))
            ]
        raise InputError(*problems)

    def _worded(self, flaw: Flaw) -> Problem:
        subject = f"'{join_key(flaw.location)}'" if flaw.location else "The file"
        return self.problem(flaw.location, f"{subject} {flaw.cause}"[:_MAX_CAUSE_LENGTH], flaw.remedy)

    def _refuse_newer_version(self, model_type: type[BaseModel]) -> None:
        known = getattr(model_type.model_fields.get("version"), "default", None)
        written = scalar_value(str(self.values.get("version")).strip())
        if isinstance(known, int) and isinstance(written, int | float) and written > known:
            cause = f"The file is of version {written}, and this Unlatch reads up to version {known}"
            raise InputError(self.problem(("version",), cause, "Upgrade Unlatch."))


@lru_cache(maxsize=1024)  # A sweep sets the same keys for every case.
def split_key(key: str) -> Location:
    parts = re.sub(r"\[(\d+)\]", r".\1", key.strip()).split(".")
    return tuple(int(part) if re.fullmatch(r"[0-9]{1,9}", part) else part for part in parts)


def join_key(location: Location) -> str:
    return ".".join(map(str, location))


def _outside(by_location: dict[Location, Any], location: Location) -> dict[Location, Any]:
    depth = len(location)
    return {other: value for other, value in by_location.items() if other[:depth] != location}


def _is_section(values: Any, location: Location) -> bool:
    try:
        return isinstance(reduce(getitem, location, values), dict)
    except (LookupError, TypeError):
        return False


def _assign(values: dict[str, Any], key: str, value: Any, origin: Origin) -> Location:
    def refuse(cause: str, remedy: str = "") -> InputError:
        return InputError(Problem(f"Cannot set '{key}': {cause}", remedy, origin.file, origin.line))

    location = split_key(key)
    holder: Any = values
    for depth, part in enumerate(location):
        name = join_key(location[:depth])
        if isinstance(holder, list) and isinstance(part, int):
            if part > len(holder):
                raise refuse(f"'{name}' has {len(holder)} item(s)", "Count from 0, or set the whole list.")
            if part == len(holder):
                holder.append(None)
        elif isinstance(holder, list):
            raise refuse(f"'{name}' is a list", f"Give an index, as in {name}.0.{part}.")
        elif isinstance(holder, dict) and isinstance(part, str) and part:
            holder.setdefault(part, None)
        else:
            raise refuse(f"'{name or 'the file'}' has no part '{part}'")
        if depth == len(location) - 1:
            holder[part] = value
        elif holder[part] is None:
            holder[part] = [] if isinstance(location[depth + 1], int) else {}
        holder = holder[part]
    return location


def _explains(earlier: Flaw, later: Flaw) -> bool:
    """Whether the later flaw is only a consequence of the earlier."""
    if all(one == other for one, other in zip(earlier.location, later.location, strict=False)):
        return True
    misspelt = later.location and earlier.remedy == f"Did you mean '{later.location[-1]}'?"
    return bool(misspelt) and earlier.location[:-1] == later.location[:-1]


def _telling(details: Mapping[str, Any], values: Any) -> tuple[bool, int]:
    is_shape = details["type"].endswith("_type")
    return is_shape, -len(_location_in(values, details["loc"]))


def _flaw(
    details: Mapping[str, Any],
    values: Any,
    declared: Mapping[Location, tuple[type[BaseModel], FieldInfo]],
    replaced: frozenset[Location],
) -> Flaw:
    kind, given, context = details["type"], details["input"], details.get("ctx", {})
    location = _location_in(values, details["loc"])
    if kind == "missing":
        remedy = "Add it."
        if location in replaced:
            name = join_key(location)
            remedy = f"A mapping replaces all of '{name}': add it there, or set single keys as '{name}.KEY'."
        return Flaw((*location, details["loc"][-1]), "is missing", remedy)
    if isinstance(conflict := context.get("error"), Conflict):
        return replace(conflict.flaw, location=location + conflict.flaw.location)
    if kind in _BOUNDS:
        cause = f"is {given}, and must be {_BOUNDS[kind].format(**context)}"
        is_about_sign = 0 in context.values()
        return Flaw(location, cause, "" if is_about_sign else _unit_hint(location, declared.get(location)))
    if kind in _SHAPES:
        shown = {dict: "a mapping", list: "a list", type(None): "blank"}.get(type(given), f"'{given}'")
        return Flaw(location, f"must be {_SHAPES[kind]}, not {shown}")
    return Flaw(location, f"is not valid: {context.get('error', details['msg'])}")


def _unit_hint(location: Location, declared: tuple[type[BaseModel], FieldInfo] | None) -> str:
    """A number out of bounds may have been meant in another unit."""
    if any(str(part).endswith("_deg") for part in location):
        return "It is in degrees."
    if declared:
        model, info = declared
        if int in (info.annotation, *get_args(info.annotation)):
            return ""
        if _FRACTION.search(descriptions(model).get(str(location[-1]), "")):
            return "It is a fraction: write 30% as 0.3."
    return "Values are in metres, kilograms, newtons and seconds."


def _location_in(values: Any, pydantic_location: Location) -> Location:
    """Pydantic's location without the names of union members, which are in nobody's file."""
    location: Location = ()
    for part in pydantic_location:
        keys = range(len(values)) if isinstance(values, list) else values if isinstance(values, dict) else ()
        if part in keys:
            location, values = (*location, part), values[part]
    return location
