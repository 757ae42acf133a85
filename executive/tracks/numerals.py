"""Numbers as programs and spreadsheets write them, with either decimal mark."""

import math
import re
from collections.abc import Callable, Iterable

_GROUPING_SPACE = re.compile(r"(?<=\d)[ '\u00a0\u202f\u2009\u2019](?=\d{3}(?!\d))")
_NUMBER = re.compile(
    r"[-+]?(\d+[.,]\d+|\d+\.?|[.,]\d+|\d{1,3}(,\d{3})+(\.\d*)?|\d{1,3}(\.\d{3})+(,\d+)?)([ed][-+]?\d+)?",
    re.IGNORECASE | re.ASCII,
)
_ORDINARY = re.compile(r"-?\d+\.\d+(e[-+]\d+)?", re.ASCII)
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GAP = re.compile(
    r"|[-+]?(nan(\(\w*\))?|inf(inity)?|1\.#\w+)|n/?a|n\.a\.|<na>|null|none|nil|missing|\\n|[-\u2013\u2014?.]+"
    r"|#[\w/]+[!?]?",
    re.IGNORECASE,
)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_plain(cell)))


def is_gap(cell: str) -> bool:
    """Whether it is empty, or one of the words for a missing value."""
    return bool(_GAP.fullmatch(cell))


def number_reader(cells: Iterable[str]) -> Callable[[str], float]:
    """A reader that gives NaN for what is no number. `cells` decide what the comma in 1,234 means."""
    marks = _decimal_marks([_plain(cell) for cell in cells if is_number(cell)])

    def read(cell: str) -> float:
        if "." in marks and _ORDINARY.fullmatch(cell):
            return float(cell)
        text = _plain(cell)
        if not _NUMBER.fullmatch(text):
            return math.nan
        mark = _own_mark(text)
        for grouping in {".", ","} - (set(mark) or marks):
            text = text.replace(grouping, "")
        return float(text.replace(",", ".").lower().replace("d", "e"))

    return read


def _plain(cell: str) -> str:
    return cell if cell.isascii() and " " not in cell and "'" not in cell else _without_typography(cell)


def _without_typography(cell: str) -> str:
    return _GROUPING_SPACE.sub("", cell).replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")


def _own_mark(number: str) -> str:
    """The decimal mark that a number shows by itself, if it does."""
    last = max(number.rfind("."), number.rfind(","))
    if last < 0 or _EITHER_MARK.fullmatch(number):
        return ""
    mark = number[last]
    return mark if number.count(mark) == 1 else ".,".replace(mark, "")


def _decimal_marks(numbers: list[str]) -> set[str]:
    if shown := set(map(_own_mark, numbers)) - {""}:
        return shown
    # Whole numbers such as 950 beside 1,050 mean thousands: as decimals they would have three places too.
    has_hundreds = any(number.lstrip("+-").isdigit() and len(number.lstrip("+-")) > 1 for number in numbers)
    return {"."} if has_hundreds else {".", ","}
