"""Splits the text of a table into rows of cells, whatever separates and quotes them."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from executive.tracks.numerals import is_gap, is_number

SEPARATORS = ("\t", ";", ",", "|", None)
"""None stands for runs of white space."""

_COMMENT = re.compile(r"\s*(%|//|```|#(?!N/A|NV\b|[A-Z/0]+[!?]))")  # but not a spreadsheet's #N/A or #DIV/0!
_WORD_WITH_UNIT = re.compile(r"\"[^\"]*\"|\S+(?:\s+[(\[]\w+[)\]])?")
_WRAPPING = re.compile("[=\"'\\u200b\\ufeff]")
_LINES_SAMPLED = 150
_LONGEST_QUOTE = 20  # lines; beyond that, the quotation mark is a stray one
_VICON_POSITIONS = ("trajectories", "objects", "segments")


class Row(NamedTuple):
    line: int
    text: str
    cells: list[str]
    is_comment: bool


def split_rows(text: str) -> tuple[list[Row], str | None]:
    """The rows that are not blank, and their separator."""
    lines = text.split("\n")
    sample = lines[:_LINES_SAMPLED] + lines[_LINES_SAMPLED:][-_LINES_SAMPLED:]
    separator = max(SEPARATORS, key=lambda separator: _merit(sample, separator))
    return _vicon_section(list(_rows(lines, separator))), separator


def split_cells(text: str, separator: str | None) -> list[str]:
    if separator is not None and not text.isascii():
        text = unicodedata.normalize("NFKC", text)  # full-width digits and brackets
    if separator is None:
        cells = _WORD_WITH_UNIT.findall(text)
    elif '"' in text and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text.replace("\n", " ")], delimiter=separator, skipinitialspace=True))
    else:
        cells = text.split(separator)
    if not _WRAPPING.search(text):
        return list(map(str.strip, cells))
    return [cell.strip().lstrip("=").strip("\"'\u200b\ufeff").strip() for cell in cells]


def is_data(row: Row) -> bool:
    """Whether it holds numbers, rather than a title or names. A row may have gaps and a few labels."""
    numbers = sum(map(is_number, row.cells))
    words = sum(not is_gap(cell) for cell in row.cells) - numbers
    if row.is_comment or is_optitrack_preamble(row):
        return False
    return numbers >= 3 or (not words and len(row.cells) >= 3) or (numbers == 2 and words < 2)


def is_optitrack_preamble(row: Row) -> bool:
    """These rows are full of numbers that are no data."""
    return row.cells[0] in ("Format Version", "ID") or row.cells[:2] == ["", "ID"]


def _merit(lines: Sequence[str], separator: str | None) -> tuple[int, int]:
    """How many numbers the separator sets free, and how many of their rows are of one width."""
    rows = [row.cells for row in _rows(lines, separator) if not row.is_comment]
    counts = [sum(map(is_number, cells)) for cells in rows]
    widths = Counter(len(cells) for cells, count in zip(rows, counts, strict=True) if count >= 3)
    return sum(count for count in counts if count >= 2), max(widths.values(), default=0)


def _rows(lines: Sequence[str], separator: str | None) -> Iterator[Row]:
    opens_quote = re.compile(rf'(^|{re.escape(separator or " ")})\s*"([^"]|"")*$')
    at = 0
    while at < len(lines):
        start, text = at, lines[at]
        at += 1
        is_comment = bool(_COMMENT.match(text))
        if not is_comment and text.count('"') % 2 and opens_quote.search(text):
            ends = (
                end for end in range(at, min(at + _LONGEST_QUOTE, len(lines))) if lines[end].count('"') % 2
            )
            if (end := next(ends, None)) is not None:
                at, text = end + 1, "\n".join(lines[start : end + 1])
        if text.strip():
            yield Row(start + 1, text, split_cells(text, separator), is_comment)


def _vicon_section(rows: list[Row]) -> list[Row]:
    """Vicon writes several tables into one file, each under a title and a frame rate."""
    alone = [row.cells[0] if not any(row.cells[1:]) else "" for row in rows]
    starts = [at for at in range(len(rows) - 1) if alone[at][:1].isalpha() and is_number(alone[at + 1])]
    for title in _VICON_POSITIONS:
        for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
            if alone[start].casefold() == title:
                return rows[start + 2 : end]
    return rows
