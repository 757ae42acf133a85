"""Bringing values, as people write them, to the types that a model declares."""

import math
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from skills.errors import suggest
from skills.files.packages import SCHEME, package_file
from skills.files.yaml_values import Location, scalar_value

_NAME_OR_PATH = "name or path"
NameOrPath = Annotated[str, _NAME_OR_PATH]
"""A shipped name, which is put in lower case, or a path, which is made absolute."""

_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_NUMBER_WITH_UNIT = re.compile(r"[-+]?[\d.]+\s*[^\W\d]+|[-+]?[\d.]+\s*[°%]")
_QUOTES = "\u201c\u201d\u2018\u2019"


def is_path(name_or_path: str) -> bool:
    """Shipped names have no folder and no suffix."""
    return any(mark in name_or_path for mark in "/\\.")


def absolute_path(written: str, folder: Path) -> Path:
    path = folder / os.path.expanduser(written)  # noqa: PTH111 (Path's raises for an unknown user)
    if not os.path.exists(path):  # noqa: PTH110 (Path's raises for an overlong name)
        path = Path(str(path).replace("\\", "/"))
    return Path(os.path.normpath(path.absolute()))


@dataclass(frozen=True)
class Flaw:
    location: Location
    cause: str
    remedy: str = ""


@dataclass
class Conformer:
    """Forgives what has one meaning (`Left`, `"0.4"`), and notes what has none. Pydantic checks the rest."""

    folder_of: Callable[[Location], Path]
    spellings: dict[Location, str]
    flaws: list[Flaw] = field(default_factory=list)
    declared: dict[Location, tuple[type[BaseModel], FieldInfo]] = field(default_factory=dict)
    """The model's field for each key that was met."""

    def conform(self, value: Any, annotation: Any, at: Location = ()) -> Any:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if isinstance(value, float) and not math.isfinite(value):
            return self._flag(
                value, at, f"is {'NaN' if math.isnan(value) else 'infinite'}", "Give a finite number."
            )
        if annotation == NameOrPath:
            return self._name_or_path(self._text(value, at), at)
        if origin is Annotated:
            return self.conform(value, arguments[0], at)
        if origin in (Union, UnionType):
            return self._union(value, arguments, at)
        if origin in (tuple, list):
            return self._items(value, annotation, at)
        if origin is dict and isinstance(value, dict):
            return {key: self.conform(item, arguments[1], (*at, key)) for key, item in value.items()}
        if _is_model(annotation) and isinstance(value, dict):
            return self._model(value, annotation, at)
        if choices := _choices(annotation):
            return self._choice(value, choices, at)
        if annotation in (int, float):
            return self._number(value, at)
        if annotation is Path:
            return self._path(self._text(value, at), at)
        return self._text(value, at) if annotation is str else value

    def _model(self, value: dict[str, Any], model: type[BaseModel], at: Location) -> dict[str, Any]:
        fields = {info.alias or name: info for name, info in model.model_fields.items()}
        conformed = {}
        for key, item in value.items():
            if key not in fields:
                self._unknown_key(key, fields, at)
            elif item is not None or fields[key].is_required() or fields[key].default is None:
                # Any other key that was left blank takes its default.
                self.declared[(*at, key)] = model, (info := fields[key])
                annotation = NameOrPath if _NAME_OR_PATH in info.metadata else info.annotation
                conformed[key] = self.conform(item, annotation, (*at, key))
        return conformed

    def _unknown_key(self, key: str, valid: Iterable[str], at: Location) -> None:
        remedy = "Put a space after the colon." if ":" in key else suggest(key, valid)
        self.flaws.append(Flaw((*at, key), "is an unknown key", remedy))

    def _items(self, value: Any, annotation: Any, at: Location) -> Any:
        kinds = get_args(annotation)
        if not isinstance(value, list | tuple):
            return value
        if get_origin(annotation) is list or kinds[-1] is ...:
            kinds = (kinds[0],) * len(value)
        if len(value) != len(kinds):
            remedy = "A decimal comma splits a number in two: use a point." if len(value) > len(kinds) else ""
            return self._flag(value, at, f"needs {len(kinds)} values, not {len(value)}", remedy)
        return [self.conform(item, kinds[index], (*at, index)) for index, item in enumerate(value)]

    def _union(self, value: Any, members: tuple[Any, ...], at: Location) -> Any:
        if value is None and NoneType in members:
            return None
        options = _flattened(members)
        models = [option for option in options if _is_model(option)]
        if isinstance(value, dict) and models:
            model = self._likeliest(value, models, at)
            return value if model is None else self._model(value, model, at)
        if isinstance(value, list):
            options = [option for option in options if get_origin(option) in (list, tuple)]
        else:
            options = [o for o in options if o not in models and get_origin(o) not in (list, tuple)]
        if len(options) == 1:
            return self.conform(value, options[0], at)
        if float in options and isinstance(value, str):
            return self._number(value, at) if str not in options or _DECIMAL_COMMA.fullmatch(value) else value
        return value

    def _likeliest(self, value: dict[str, Any], models: list[Any], at: Location) -> Any:
        """The member of a union that was meant: by `kind`, else by its first key, else by keys in common."""
        kinds = [
            _choices(m.model_fields["kind"].annotation) if "kind" in m.model_fields else [] for m in models
        ]
        if len(models) == 1 or not all(kinds):
            named = [model for model in models if _leading_key(model) in value]
            return max(named[:1] or models, key=lambda model: len(value.keys() & model.model_fields.keys()))
        by_kind = {kind: model for model, own in zip(models, kinds, strict=True) for kind in own}
        kind = _matching(value.get("kind"), list(by_kind))
        if kind is None:
            written = str(value.get("kind", ""))
            cause = f"has the unknown kind '{written}'" if written else "has no 'kind'"
            return self._flag(None, at, cause, suggest(written, by_kind))
        return by_kind[kind]

    def _choice(self, value: Any, choices: list[Any], at: Location) -> Any:
        match = _matching(value, choices)
        if match is None:
            return self._flag(value, at, f"cannot be '{value}'", suggest(str(value), map(str, choices)))
        return match

    def _number(self, value: Any, at: Location) -> Any:
        if isinstance(value, bool):
            return self._flag(value, at, f"must be a number, not {str(value).lower()}")
        if not isinstance(value, str):
            return value
        text = value.strip().strip(_QUOTES).replace("\u2212", "-").replace("\u2013", "-")
        if _DECIMAL_COMMA.fullmatch(text):
            return self._flag(
                value, at, f"is '{text}', with a decimal comma", f"Write {text.replace(',', '.')}."
            )
        number = float(text) if re.fullmatch(r"[-+]?(nan|inf|infinity)", text.lower()) else scalar_value(text)
        if type(number) in (int, float):
            return self.conform(number, float, at)
        remedy = "Leave the unit out: values are SI, or degrees where the key ends in _deg."
        return self._flag(
            value, at, f"must be a number, not '{value}'", remedy if _NUMBER_WITH_UNIT.fullmatch(text) else ""
        )

    def _text(self, value: Any, at: Location) -> Any:
        if isinstance(value, int | float | Path):
            return self.spellings.get(at, str(value))
        return value.strip() if isinstance(value, str) else value

    def _name_or_path(self, value: Any, at: Location) -> Any:
        return value.lower() if isinstance(value, str) and not is_path(value) else self._path(value, at)

    def _path(self, value: Any, at: Location) -> Any:
        if isinstance(value, str) and value.startswith(SCHEME):
            if file := package_file(value, self.folder_of(at)):
                return str(file)
            remedy = "Add the folder that holds it to ROS_PACKAGE_PATH, or give a plain path."
            return self._flag(value, at, f"names a package that was not found: {value}", remedy)
        return str(absolute_path(value, self.folder_of(at))) if isinstance(value, str) else value

    def _flag(self, value: Any, at: Location, cause: str, remedy: str = "") -> Any:
        self.flaws.append(Flaw(at, cause, remedy))
        return value


def _leading_key(model: type[BaseModel]) -> str | None:
    """The first that is required, else the first."""
    return min(model.model_fields, key=lambda key: not model.model_fields[key].is_required(), default=None)


def _is_model(annotation: Any) -> bool:
    return (
        get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel)
    )


def _flattened(members: Iterable[Any]) -> list[Any]:
    options = []
    for member in members:
        if get_origin(member) is Annotated and member != NameOrPath:
            options += _flattened(get_args(member)[:1])
        elif get_origin(member) in (Union, UnionType):
            options += _flattened(get_args(member))
        elif member is not NoneType:
            options.append(member)
    return options


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    is_enum = get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Enum)
    return [member.value for member in annotation] if is_enum else []


def _matching(value: Any, choices: list[Any]) -> Any:
    def folded(word: Any) -> str:
        return re.sub(r"[\s_-]+", "_", str(word).strip().strip(_QUOTES).casefold())

    return next((choice for choice in choices if value == choice or folded(value) == folded(choice)), None)
