"""What the operators of a script do to numbers and text."""

import math
import operator
from collections.abc import Callable
from enum import Enum
from numbers import Real
from typing import Any

from behaviours.ports import PortError, as_text, convert
from skills.errors import UnlatchError

Value = bool | int | float | str

EQUALITY_TOLERANCE = 2.0**-23
"""BehaviorTree.CPP compares numbers to within a 32-bit float's epsilon."""

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_BITWISE = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_ORDER: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class ScriptError(UnlatchError):
    """A script met a value that it cannot work with."""


def plain(value: Any) -> Any:
    """A blackboard value as scripts see it: an enum member is its value."""
    return value.value if isinstance(value, Enum) else value


def number(value: Any) -> float:
    """Text counts if it spells a number, `true` or `false`, as a subtree's literal port does."""
    if isinstance(value, str):
        try:
            return float(convert(value, float | bool))
        except PortError:
            raise ScriptError(f"{value!r} is not a number") from None
    try:
        return float(value)
    except (TypeError, ValueError):
        raise ScriptError(f"a {type(value).__name__} is not a number") from None


def is_true(value: Any) -> bool:
    return number(value) != 0


def unary(symbol: str, value: Any) -> Value:
    if symbol == "!":
        return not is_true(value)
    return float(~int(number(value))) if symbol == "~" else -number(value)


def binary(symbol: str, left: Any, right: Any) -> Value:
    if symbol == "..":
        return _joinable(left) + _joinable(right)
    if symbol == "+" and isinstance(left, str) and isinstance(right, str):
        return left + right
    a, b = number(left), number(right)
    if symbol in ("&&", "||"):
        return bool(a and b) if symbol == "&&" else bool(a or b)
    if symbol in _BITWISE:
        if not (a.is_integer() and b.is_integer()):
            raise ScriptError(f"{symbol} needs whole numbers, not {a:g} and {b:g}")
        return float(_BITWISE[symbol](int(a), int(b)))
    result = math.nan if symbol == "/" and b == 0 else _ARITHMETIC[symbol](a, b)
    if not math.isfinite(result):
        raise ScriptError(f"{a:g} {symbol} {b:g} is not a finite number")
    return result


def compare(symbol: str, left: Any, right: Any) -> bool:
    if isinstance(left, str) and isinstance(right, str):
        same = left == right
    else:
        left, right = number(left), number(right)
        same = abs(left - right) <= EQUALITY_TOLERANCE
    return _ORDER[symbol](left, right) if symbol in _ORDER else same == (symbol == "==")


def in_kind_of(held: Any, value: Any) -> Any:
    """`value` as an entry that holds `held` takes it: a number stays a number, and whole if it can."""
    if not isinstance(held, Real) or not isinstance(value, str | Real):
        return value
    amount = number(value)
    if isinstance(held, bool) and amount in (0, 1):
        return bool(amount)
    return int(amount) if isinstance(held, int) and amount.is_integer() else amount


def _joinable(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:f}"
    return str(int(value)) if isinstance(value, bool) else as_text(value)
