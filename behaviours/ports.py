"""Port types: how text from a tree file, or a value from the blackboard, becomes what a node asked for."""

import math
import operator
import re
from dataclasses import dataclass
from enum import Enum
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from py_trees.ports import PortInformation

from skills.errors import UnlatchError, suggest

_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_BOUNDS = {
    "gt": (operator.gt, "more than"),
    "ge": (operator.ge, "at least"),
    "lt": (operator.lt, "less than"),
    "le": (operator.le, "at most"),
}


class PortError(UnlatchError):
    """A port has no value, or one that does not fit its type."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy

    def __str__(self) -> str:
        return f"{self.cause}. {self.remedy}".rstrip()


@dataclass(frozen=True)
class Port(PortInformation):
    """py_trees' `PortInformation`, which itself refuses a default for a `Literal` or `Annotated` type."""

    key: str | None = None
    """The usual key: the one that it uses if the tree leaves it out. A subtree inherits its caller's."""

    def __post_init__(self) -> None:
        if self.default_value is not None:
            convert(self.default_value, self.data_type)


def usual_key(port: PortInformation | None) -> str | None:
    return port.key if isinstance(port, Port) else None


def needs_value(port: PortInformation) -> bool:
    """Whether a tree must set this input."""
    return port.required and port.default_value is None


def convert(value: Any, data_type: Any) -> Any:
    """`value`, which may be text, as a `data_type`. Raises `PortError` with the cause."""
    if data_type is Any or data_type is object:
        return value
    if data_type is float:
        return _to_float(value)
    if data_type is int:
        return _to_int(value)
    if data_type is bool:
        return _to_bool(value)
    if data_type is str:
        return _to_text(value)
    origin, arguments = get_origin(data_type), get_args(data_type)
    if origin is Annotated:
        return _within_bounds(convert(value, arguments[0]), arguments[1:])
    if origin in (Union, UnionType):
        return _to_any_of(value, arguments)
    if origin is Literal:
        return _to_choice(value, {str(choice): choice for choice in arguments})
    if isinstance(data_type, type) and issubclass(data_type, Enum):
        return _to_member(value, data_type)
    if origin is list and isinstance(value, str | list | tuple):
        items = [item for item in value.split(";") if item.strip()] if isinstance(value, str) else value
        return [convert(item, arguments[0]) for item in items]
    if isinstance(value, origin or data_type):
        return value
    if isinstance(value, str) and hasattr(data_type, "from_text"):
        try:
            return data_type.from_text(value)
        except ValueError as error:
            raise PortError(f"{value!r} is not a {type_name(data_type)}: {error}") from None
    raise PortError(f"{value!r} is not a {type_name(data_type)}", "Pass one through a {key}.")


def suits(value: Any, data_type: Any) -> bool:
    try:
        convert(value, data_type)
    except PortError:
        return False
    return True


def can_feed(written: Any, wanted: Any) -> bool:
    """Whether a value from a port of one type could ever suit a port of another."""
    written, wanted = bare_type(written), bare_type(wanted)
    plain_classes = all(isinstance(kind, type) and kind not in (Any, object) for kind in (written, wanted))
    if not plain_classes or written is str or issubclass(written, wanted) or issubclass(wanted, written):
        return True
    return all(issubclass(kind, int | float | str | Enum) for kind in (written, wanted))


def bare_type(data_type: Any) -> Any:
    """A type without its bounds, and without None as a choice."""
    origin, arguments = get_origin(data_type), get_args(data_type)
    members = [member for member in arguments if member is not NoneType]
    if origin is Annotated or (origin in (Union, UnionType) and len(members) == 1):
        return bare_type(members[0])
    return data_type


def type_name(data_type: Any) -> str:
    """A port's type for people: `float`, `left | right`."""
    origin, arguments = get_origin(data_type), get_args(data_type)
    if origin is Annotated:
        return type_name(arguments[0])
    if origin in (Union, UnionType):
        return " | ".join(type_name(member) for member in arguments if member is not NoneType)
    if origin is Literal:
        return " | ".join(map(str, arguments))
    if origin is list:
        return f"list[{type_name(arguments[0])}]"
    if isinstance(data_type, type) and issubclass(data_type, Enum):
        return " | ".join(map(as_text, data_type))
    return getattr(data_type, "__name__", str(data_type))


def as_text(value: Any) -> str:
    """A value as a tree file would spell it."""
    if isinstance(value, Enum):
        return value.value if isinstance(value.value, str) else value.name
    if isinstance(value, list | tuple):
        return ";".join(map(as_text, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _to_float(value: Any) -> float:
    if isinstance(value, str):
        text = value.strip()
        if _DECIMAL_COMMA.fullmatch(text):
            raise PortError(f"{value!r} has a decimal comma", f"Write {text.replace(',', '.')}.")
        if not _DECIMAL.fullmatch(text):
            remedy = f"To read a blackboard entry, write {{{text}}}." if text.isidentifier() else ""
            raise PortError(f"{value!r} is not a finite number", remedy)
    elif not isinstance(value, float | int | Real):
        raise PortError(f"{value!r} is not a number")
    number = float(value)
    if not math.isfinite(number):
        raise PortError(f"{value!r} is not a finite number")
    return number


def _to_int(value: Any) -> int:
    if isinstance(value, int | Integral):
        return int(value)
    number = _to_float(value)
    if not number.is_integer():
        raise PortError(f"{value!r} is not a whole number")
    return int(number)


def _to_bool(value: Any) -> bool:
    if isinstance(value, str):
        if (truth := _BOOLEANS.get(value.strip().casefold())) is not None:
            return truth
    elif getattr(value, "ndim", 0) == 0 and value in (0, 1):
        return bool(value)
    raise PortError(f"{value!r} is neither true nor false")


def _to_text(value: Any) -> str:
    if isinstance(value, str | Real | Enum):
        return as_text(value)
    raise PortError(f"{value!r} is not text")


def _to_any_of(value: Any, members: tuple[Any, ...]) -> Any:
    if value is None and NoneType in members:
        return None
    errors = []
    for member in members:
        if member is not NoneType:
            try:
                return convert(value, member)
            except PortError as error:
                errors.append(error)
    raise errors[0]


def _to_choice(value: Any, choices: dict[str, Any]) -> Any:
    text = as_text(value).strip()
    if text in choices:
        return choices[text]
    for name, choice in choices.items():
        if name.casefold() == text.casefold():
            return choice
    raise PortError(f"{value!r} is not one of its choices", suggest(text, choices))


def _to_member(value: Any, enum: type[Enum]) -> Enum:
    if isinstance(value, enum):
        return value
    for member in enum:
        if as_text(value).strip() in (member.name, str(member.value)):
            return member
    return _to_choice(value, {as_text(member): member for member in enum})


def _within_bounds(value: Any, constraints: tuple[Any, ...]) -> Any:
    """Apply `annotated_types` bounds: `Gt`, `Ge`, `Lt`, `Le` and `Interval`."""
    for constraint in constraints if value is not None else ():
        for attribute, (holds, wording) in _BOUNDS.items():
            bound = getattr(constraint, attribute, None)
            if bound is not None and not holds(value, bound):
                raise PortError(f"{value} is out of range", f"It must be {wording} {bound}.")
    return value
