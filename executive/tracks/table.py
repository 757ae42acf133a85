"""A text file as rows of numbers under an optional header."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import numpy as np

from executive.tracks.header import read_header
from executive.tracks.numerals import is_gap, is_number, number_reader
from executive.tracks.rows import Row, is_data, is_optitrack_preamble, split_rows
from executive.tracks.units import stated_unit
from skills.errors import InputError, Problem, suggest
from skills.files.text import read_text
from skills.robot.geometry import Array

_ROWS_SAMPLED = 2000
_SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|summe|mean|average|min|max)\W*", re.IGNORECASE)


class Table:
    def __init__(self, path: Path) -> None:
        self.path = path
        rows, self._separator = split_rows(read_text(path))
        first = next((at for at, row in enumerate(rows) if is_data(row) and any(row.cells)), None)
        if first is None:
            self.refuse("There are no rows of positions", "Give x, y and z in metres, one point a line.")
        # A title with three numbers in it, such as a date, is followed by names or by rows of another width.
        first = _with_faulty_rows(rows, self._after_titles(rows, first))
        self._rows = [row for row in rows[first:] if not row.is_comment and not _is_summary(row)]
        while self._rows and not any(self._rows[-1].cells):
            self._rows.pop()
        self._sample = self._rows[:: len(self._rows) // _ROWS_SAMPLED | 1]
        widths = Counter(len(row.cells) for row in self._sample if sum(map(is_number, row.cells)) >= 3)
        if not widths:
            self.refuse("No row has three numbers", "Give x, y and z in metres, one point a line.")
        self.width = widths.most_common(1)[0][0]
        above = [row for row in rows[:first] if any(row.cells) and not _numbers_columns(row)]
        self.header = read_header(above, self.width, self._separator)
        self.unit = stated_unit("\n".join(row.text for row in above))

    def column(self, name: str) -> int:
        """The column of a name, or of a number from 1."""
        wanted = name.strip().casefold()
        for spelling in ("written", "title", "name"):
            found = [
                at for at, each in enumerate(self.header) if getattr(each, spelling).casefold() == wanted
            ]
            if len(found) == 1:
                return found[0]
            if found:
                numbers = ", ".join(str(at + 1) for at in found)
                self.refuse(f"Columns {numbers} are all named '{name}'", "Give --columns by number.")
        width = min(self.width, len(self.header) or self.width)
        if wanted in map(str, range(1, width + 1)):
            return int(wanted) - 1
        remedy = suggest(name, [each.title for each in self.header]) or f"Use numbers from 1 to {width}."
        self.refuse(f"There is no column '{name}'", remedy)

    def preview(self) -> Array:
        """Every column of a sample of the rows, with NaN for whatever is no number."""
        self._check_widths(self._sample)
        return self._read(self._sample, range(max(self.width, len(self.header))))

    def numbers(self, columns: Sequence[int]) -> Array:
        """Some columns of every row, with NaN for gaps. Anything else that is no number is refused."""
        self._check_widths(self._rows)
        values = self._read(self._rows, columns)
        for at, place in np.argwhere(np.isnan(values)):
            row, column = self._rows[at], columns[place]
            # A row of words alone is a remark, or the header again.
            if not is_gap(cell := self._cell(row, column)) and any(map(is_number, row.cells)):
                cause = f"Column {column + 1} holds {cell[:40]!r}, which is not a number"
                self.refuse(cause, "Correct the row or remove it.", row.line)
        return values

    def refuse(self, cause: str, remedy: str, line: int | None = None) -> NoReturn:
        raise InputError(Problem(cause, remedy, str(self.path), line))

    def _after_titles(self, rows: list[Row], first: int) -> int:
        if _numbers_columns(rows[first]) and len(rows) > first + 2:
            return first + 1
        following = rows[first + 1 : first + 12]
        for at, row in enumerate(following, first + 1):
            is_title = not all(is_number(cell) or is_gap(cell) for cell in rows[first].cells)
            if (
                is_title
                and not is_data(row)
                and not row.is_comment
                and not any(map(is_data, rows[first + 1 : at]))
            ):
                return next((below for below in range(at, len(rows)) if is_data(rows[below])), first)
        return first

    def _read(self, rows: Sequence[Row], columns: Sequence[int]) -> Array:
        read = number_reader(self._cell(row, column) for row in self._sample for column in columns)
        return np.array([[read(self._cell(row, column)) for column in columns] for row in rows])

    def _cell(self, row: Row, column: int) -> str:
        # White space cannot show which cell is missing, unless it is a label at the end.
        is_shifted = self._separator is None and len(row.cells) < self.width and self._lacks_number(row)
        return "" if is_shifted or column >= len(row.cells) else row.cells[column]

    def _lacks_number(self, row: Row) -> bool:
        full = next(each for each in self._sample if len(each.cells) == self.width)
        return is_number(full.cells[len(row.cells)])

    def _check_widths(self, rows: Sequence[Row]) -> None:
        width = len(self.header) or self.width
        for row in rows:
            if len(row.cells) > width and any(map(is_number, row.cells[width:])) and is_data(row):
                remedy = "Give every row the same columns. With decimal commas, separate them by semicolons."
                self.refuse(f"The row has {len(row.cells)} columns, not {width}", remedy, row.line)


def _with_faulty_rows(rows: list[Row], first: int) -> int:
    """The start of the data, if rows with bad numbers stand before the first good one."""
    while first:
        above = rows[first - 1]
        is_alike = len(above.cells) == len(rows[first].cells) and sum(map(is_number, above.cells)) >= 2
        if not is_alike or above.is_comment or _numbers_columns(above) or is_optitrack_preamble(above):
            break
        first -= 1
    return first


def _numbers_columns(row: Row) -> bool:
    """Pandas heads columns that have no names with 0, 1, 2."""
    cells = [cell for cell in row.cells if cell]
    return cells == [str(number) for number in range(len(cells))]


def _is_summary(row: Row) -> bool:
    return bool(_SUMMARY.fullmatch(row.cells[0]))
