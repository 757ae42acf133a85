"""Any value of a user's, as something that JSON and MessagePack can hold and people can read."""

import math
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from behaviours.ports import as_text
from skills.planning.base_path import BasePath
from skills.robot.handle import Handle

_LONGEST_TEXT = 2000
_LARGEST_INTEGER = 2**53  # beyond which a browser would round it
_MOST_NUMBERS = 16  # of an array that is spelt out


def plain_value(value: Any) -> bool | int | float | str | None:
    """Numbers stay numbers. All else becomes text, so that a later change to it cannot alter the record."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if isinstance(value, int) and abs(value) < _LARGEST_INTEGER:
        return int(value)
    try:
        text = _described(value)
    except Exception:
        text = f"<{type(value).__name__}>"
    return text[:_LONGEST_TEXT].encode(errors="replace").decode()


def _described(value: Any) -> str:
    if isinstance(value, Handle):
        kind = value.kind.replace("_", " ")
        return f"{kind} at {_vector(value.position)} m, facing {_vector(value.normal)}"
    if isinstance(value, BasePath):
        start, end = (_vector(value.at(distance)[0][:2]) for distance in (0.0, value.end))
        return f"base from {start} to {end} m"
    if isinstance(value, np.ndarray):
        is_short = value.ndim == 1 and len(value) <= _MOST_NUMBERS
        return _vector(value) if is_short else f"array of {' by '.join(map(str, value.shape))}"
    if is_dataclass(value) and type(value).__str__ is object.__str__:
        parts = (f"{each.name} {_field(getattr(value, each.name))}" for each in fields(value) if each.repr)
        return f"{type(value).__name__}: {', '.join(parts)}"
    return as_text(value)


def _field(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else _described(value)


def _vector(numbers: Any) -> str:
    return f"({', '.join(f'{round(float(number), 2) + 0.0:.2f}' for number in numbers)})"
