"""The names and units above a table's numbers, and the triples of x, y and z among them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from executive.tracks.numerals import is_number
from executive.tracks.rows import SEPARATORS, Row, split_cells
from executive.tracks.units import length_unit, split_unit

Triple = tuple[int, int, int]

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_AXIS = re.compile(r"(|[a-z]|pos|position|trans|rot|vel|acc|force)([xyzw])")
_POSITION = {"p", "t", "pos", "position", "point", "trans", "translation", "location", "ee", "tcp", "tool"}
_POSITION |= {"handle", "hand", "marker"}
_NO_POSITION = re.compile(
    r"[afgmqrvw]|rot(ation)?|orientation|quat(ernion)?|euler|angles?|angular|forces?|torques?|moments?|wrench"
    r"|vel(ocity)?|speed|twist|acc(el(eration)?)?|gyro|mag|err(or)?|std|cov(ariance)?"
)
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Column:
    written: str
    name: str
    """Without its unit."""
    unit: str
    owner: str = ""
    """What the rows above say that it belongs to, such as a rigid body's name."""

    @property
    def title(self) -> str:
        return f"{self.owner} {self.name}".strip()


def read_header(above: Sequence[Row], width: int, separator: str | None) -> list[Column]:
    """The columns named in the rows above the data, which may also be titles, remarks or units."""
    for index in reversed(range(len(above))):
        row = above[index]
        for mark in (separator, *SEPARATORS):
            columns = _columns(row, mark)
            if _triples(columns) and (len(columns) == width or (mark == separator and not row.is_comment)):
                return _with_units(_with_owners(columns, above[:index]), above[index + 1 :])
    # Names of another kind fill their row, unlike a title. An index may have none.
    rows = [_columns(row, separator) for row in above if not row.is_comment]
    named = [
        row
        for row in rows
        if len(row) == width and sum(bool(each.written) for each in row) >= max(width - 2, 3)
    ]
    return named[-1] if named else []


def position_triples(columns: Sequence[Column]) -> list[Triple]:
    """The triples that are named most like a position, if any could be one."""
    ranked = defaultdict(list)
    for triple in _triples(columns):
        column = columns[triple[0]]
        words, owner = _axis_of(column.name)[1], _words(column.owner)
        is_length = not column.unit or length_unit(column.unit)
        if "position" not in (*words[-1:], *owner[-1:]) and any(
            map(_NO_POSITION.fullmatch, words + owner[-1:])
        ):
            continue
        rank = 0 if not words else 1 if _POSITION.intersection(words) else 2
        ranked[not is_length, "marker" in owner, rank].append(triple)
    return ranked[min(ranked)] if ranked else []


def _columns(row: Row, separator: str | None) -> list[Column]:
    names = split_cells(row.text.lstrip(" #%/") if row.is_comment else row.text, separator)
    return [Column(name, *split_unit(name[-_LONGEST_NAME:])) for name in names]


def _with_owners(columns: list[Column], above: Sequence[Row]) -> list[Column]:
    """Motion capture names a body or marker in rows of their own, over all its columns or over the first."""
    for row in reversed(above):
        if row.is_comment or row.cells[0].casefold() not in ("", "type", "name", "id", "parent"):
            break
        if {"id", "parent"} & {cell.casefold() for cell in row.cells[:2]}:
            continue
        label = ""
        for at, column in enumerate(columns):
            label = "".join(row.cells[at : at + 1]) or label
            columns[at] = replace(column, owner=f"{label} {column.owner}".strip())
    return columns


def _with_units(columns: list[Column], below: Sequence[Row]) -> list[Column]:
    for row in below:
        units = split_cells(row.text.lstrip(" #%"), None) if row.is_comment else row.cells
        aligned = len(units) == len(columns) or not row.is_comment
        are_symbols = not row.is_comment and all(len(unit.strip("()[]")) <= 3 for unit in units)
        if aligned and (are_symbols or any(map(length_unit, units))) and not any(map(is_number, units)):
            for at, unit in enumerate(units[: len(columns)]):
                columns[at] = replace(columns[at], unit=unit.strip("()[]-") or columns[at].unit)
    return columns


def _triples(columns: Sequence[Column]) -> list[Triple]:
    """Each x, y and z of one name. With a w beside them, they are a quaternion."""
    groups: dict[tuple[str, ...], list[dict[str, int]]] = defaultdict(lambda: [{}])
    for at, column in enumerate(columns):
        axis, words = _axis_of(column.name)
        if axis:
            namesakes = groups[(column.owner, *words)]
            if axis in namesakes[-1]:
                namesakes.append({})
            namesakes[-1][axis] = at
    found = (axes for namesakes in groups.values() for axes in namesakes if set(axes) == set("xyz"))
    return sorted((axes["x"], axes["y"], axes["z"]) for axes in found)


def _axis_of(name: str) -> tuple[str, list[str]]:
    """The axis in a name such as `ee_x`, `PosX`, `x_pos` or `position[0]`, and its other words."""
    words = _words(name)
    if len(words) > 1 and words[-1] in ("0", "1", "2") and words[-2] in ("pos", "position", "translation"):
        return "xyz"[int(words[-1])], words[:-1]
    for at in reversed(range(len(words))):
        if match := _AXIS.fullmatch(words[at]):
            return match[2], [word for word in (*words[:at], match[1], *words[at + 1 :]) if word]
    return "", words


def _words(name: str) -> list[str]:
    return [word.casefold() for word in _WORD.findall(name)]
