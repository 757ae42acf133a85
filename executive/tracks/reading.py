"""Read a recorded handle path from a file."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import numpy as np

from skills.errors import InputError, Problem, suggest
from skills.files.text import read_text
from skills.robot.geometry import Array

_LONGEST_TRACK_M = 10.0
_METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_COMMENT = re.compile(r"\s*(%|```|#(?!N/A|[A-Z/0]+[!?]))")  # but not a spreadsheet's #N/A or #DIV/0!
_NUMBER = re.compile(r"[-+\u2212]?(\d[\d.,]*|[.,]\d+|nan|inf(inity)?)(e[-+]?\d+)?", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[-+]?[\d.]*,\d+(e[-+]?\d+)?", re.IGNORECASE)
_WORD_WITH_UNIT = re.compile(r"\S+(?:\s+[(\[]\w+[)\]])?")
_UNIT = re.compile(r"[\s_/(\[]+(mm|cm|m)[)\]]?$")
_COORDINATE = re.compile(r"(.*?)[\s_.]*([xyz])")
_POSITION = re.compile(r"(^|[\W_])(p|t|pos|position|point|translation|ee|tcp|tool|handle|hand|marker)$")
_NAME_THE_COLUMNS = "Name the position's three columns with --columns, such as --columns 2,3,4."


def read_track(path: Path, columns: Sequence[str] | None = None) -> Array:
    """The positions in a track file (n by 3, metres). Raises `InputError`.

    `columns` are the names, or numbers from 1, of x, y and z, where the file does not make them plain.
    """
    return _Table(path).positions(columns)


class _Table:
    """Rows of numbers under an optional header, title and comments."""

    def __init__(self, path: Path) -> None:
        self._path = path
        lines = [(at, line) for at, line in enumerate(read_text(path).split("\n"), 1) if _has_content(line)]
        first = next((index for index, (_, line) in enumerate(lines) if _is_data(line)), None)
        if first is None:
            self._refuse("There are no rows of positions", "Give x, y and z in metres, one point a line.")
        separator = _separator(lines[first][1])
        self._rows = [(at, _split(line, separator)) for at, line in lines[first:] if not _is_comment(line)]
        self._width = len(self._rows[0][1])
        self._header = self._find_header(lines[:first])

    def positions(self, columns: Sequence[str] | None) -> Array:
        chosen = [self._column(name) for name in columns] if columns else self._position_columns()
        if len(chosen) != 3 or len(set(chosen)) != 3:
            self._refuse("--columns needs three different columns", "Give x, y and z, such as 2,3,4.")
        points = np.array([self._point(at, fields, chosen) for at, fields in self._rows])
        if self._header:
            points *= [_metres_per_unit(self._header[column]) for column in chosen]
        elif not columns and sum(map(bool, self._rows[0][1])) in (4, 8) and np.all(np.diff(points[:, 0]) > 0):
            self._refuse("There is no header, and the first column may be time or x", _NAME_THE_COLUMNS)
        if not np.all(np.abs(points - points[0]) <= _LONGEST_TRACK_M):
            self._refuse(
                f"The track is over {_LONGEST_TRACK_M:g} m long, which no handle travels",
                "Give metres with decimal points, or a unit in the header, such as 'x (mm)'. "
                "If a column is not a position, choose others with --columns.",
            )
        return points

    def _find_header(self, above: list[tuple[int, str]]) -> list[str]:
        """The column names among the lines above the data, which may also be titles, remarks or units."""
        for index in reversed(range(len(above))):
            names = _names(above[index][1])
            if _coordinate_groups(names) and (len(names) == self._width or not _is_comment(above[index][1])):
                return self._with_units(names, above[index + 1 :])
        last = [_names(line) for _, line in above if not _is_comment(line)][-1:]
        return last[0] if last and len(last[0]) == self._width else []

    def _with_units(self, names: list[str], below: list[tuple[int, str]]) -> list[str]:
        for at, line in below:
            units = _names(line)
            if _is_comment(line):
                continue
            if len(units) != len(names) or any(_NUMBER.fullmatch(unit) for unit in units):
                self._refuse("This is neither a row of numbers nor of units", "Correct or remove it.", at)
            names = [
                f"{name} {unit}" if _UNIT.fullmatch(f" {unit}") else name
                for name, unit in zip(names, units, strict=True)
            ]
        return names

    def _column(self, name: str) -> int:
        name = name.strip().casefold()
        if name in self._header:
            return self._header.index(name)
        if name in map(str, range(1, min(self._width, len(self._header) or self._width) + 1)):
            return int(name) - 1
        remedy = suggest(name, self._header) or f"Use numbers from 1 to {self._width}."
        self._refuse(f"There is no column '{name}'", remedy)

    def _position_columns(self) -> list[int]:
        if not self._header:
            return [0, 1, 2]
        groups = _coordinate_groups(self._header)
        for prefix in sorted(groups, key=bool):
            if not prefix or _POSITION.search(prefix) or len(self._header) == 3:
                return groups[prefix]
        self._refuse(f"The header has no x, y and z of a position: {self._header}", _NAME_THE_COLUMNS)

    def _point(self, line: int, fields: list[str], columns: list[int]) -> list[float]:
        width = len(self._header) or self._width
        if any(fields[width:]):
            remedy = "Give every row the same columns, and write decimal points, not decimal commas."
            self._refuse(f"The row has {len(fields)} columns, not {width}", remedy, line)
        if len(fields) <= max(columns):
            self._refuse(f"The row ends after column {len(fields)}", "Give x, y and z in every row.", line)
        return [self._number(line, column, fields[column]) for column in columns]

    def _number(self, line: int, column: int, field: str) -> float:
        try:
            value = float(field.replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            value = math.nan
        if math.isfinite(value):
            return value
        if _DECIMAL_COMMA.fullmatch(field):
            self._refuse(f"{field!r} has a decimal comma", "Write numbers with a decimal point.", line)
        content = f"holds {field[:40]!r}, which is not a finite number" if field else "is empty"
        self._refuse(f"Column {column + 1} {content}", "Correct the row or remove it.", line)

    def _refuse(self, cause: str, remedy: str, line: int | None = None) -> NoReturn:
        raise InputError(Problem(cause, remedy, str(self._path), line))


def _has_content(line: str) -> bool:
    return bool(line.strip().strip(',;" \t'))


def _is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def _is_data(line: str) -> bool:
    fields = [field for field in _split(line, _separator(line)) if field]
    numbers = sum(bool(_NUMBER.fullmatch(field)) for field in fields)
    return not _is_comment(line) and numbers >= min(3, max(2, len(fields) / 2))


def _separator(line: str) -> str | None:
    """None stands for runs of white space."""
    if ";" in line:
        return ";"
    words = line.split()
    has_decimal_commas = len(words) > 1 and all(_NUMBER.fullmatch(word) and word[-1] != "," for word in words)
    if "," in line and not has_decimal_commas:
        return ","
    return "\t" if "\t" in line and "\t\t" not in line else None


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        fields = _WORD_WITH_UNIT.findall(line)
    elif '"' in line and len(line) < csv.field_size_limit():
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        fields = line.split(separator)
    return [field.strip().strip("\"'").strip() for field in fields]


def _names(line: str) -> list[str]:
    text = line.lstrip(" #%")
    return [name.casefold() for name in _split(text, _separator(text))]


def _coordinate_groups(names: list[str]) -> dict[str, list[int]]:
    """The columns of each complete x, y, z triple, by what their names begin with."""
    found: dict[str, dict[str, int]] = defaultdict(dict)
    for column, name in enumerate(names):
        if match := _COORDINATE.fullmatch(_UNIT.sub("", name[-80:])):
            found[match[1]].setdefault(match[2], column)
    return {prefix: [axes[axis] for axis in "xyz"] for prefix, axes in found.items() if len(axes) == 3}


def _metres_per_unit(name: str) -> float:
    unit = _UNIT.search(name)
    return _METRES_PER_UNIT[unit[1]] if unit else 1.0
