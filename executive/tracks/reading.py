"""Read a recorded handle path from a table of text."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from executive.tracks.assessment import assess
from executive.tracks.header import Triple, position_triples
from executive.tracks.layout import (
    bends_against_time,
    beside_rotation,
    is_path,
    likely_positions,
    moves,
    starts_with_clock,
)
from executive.tracks.table import Table
from executive.tracks.track import Track, without_gaps
from executive.tracks.units import METRES_PER_UNIT, length_unit
from skills.robot.geometry import Array

_SAME_RADIUS = 0.05
_MOST_RIVALS = 4


def read_track(path: Path, columns: Sequence[str] | None = None, unit: str | None = None) -> Track:
    """The positions in a table. Raises `InputError`.

    `columns` are the names, or numbers from 1, of x, y and z, and `unit` is a key of `METRES_PER_UNIT`.
    Both overrule the file.
    """
    table = Table(path)
    chosen, *rivals = [_named(table, columns)] if columns else _found(table, unit)
    stated = [unit] * 3 if unit else _units(table, chosen)
    points = table.numbers(chosen) * [METRES_PER_UNIT[each or "m"] for each in stated]
    source = _describe(table, chosen) + (f" in {stated[0]}" if stated[0] not in (None, "m") else "")
    kept = without_gaps(points, path, source, "If they are not the position, choose others with --columns.")
    advice = " or ".join(_option(table, rival) for rival in rivals[:_MOST_RIVALS])
    remarks = (f"The handle's position may instead be {advice}.",) if rivals else ()
    disagree = any(not _agree(kept, _metres(table, rival, unit)) for rival in rivals[:_MOST_RIVALS])
    doubts: tuple[str, ...] = remarks if disagree else ()
    if not columns and not table.header and bends_against_time(kept):
        doubts += (
            f"Column {chosen[0] + 1} advances like time. If it is x, say so with {_option(table, chosen)}.",
        )
    return Track(
        kept,
        source,
        skipped=len(points) - len(kept),
        unit_is_assumed=stated[0] is None,
        doubts=doubts,
        notes=() if disagree else remarks,
    )


def _named(table: Table, names: Sequence[str]) -> Triple:
    chosen = [table.column(name) for name in names]
    if len(chosen) != 3 or len(set(chosen)) != 3:
        table.refuse("--columns needs three different columns", "Give x, y and z, with commas between them.")
    return chosen[0], chosen[1], chosen[2]


def _found(table: Table, unit: str | None) -> list[Triple]:
    """The position's columns, and after them any others that could as well be it."""
    preview = table.preview()
    if named := position_triples(table.header):
        return [triple for triple in named if moves(preview, triple)] or named[:1]
    if pose := beside_rotation(preview):
        return [pose]
    in_metres = preview * METRES_PER_UNIT[unit or table.unit or "m"]
    likely = likely_positions(in_metres)
    if table.header or not likely:
        names = ", ".join(column.title for column in table.header[:12])
        cause = f"The header has no x, y and z of a position: {names}" if names else "No position was found"
        is_credible = likely and is_path(in_metres, likely[0])
        example = f", such as {_option(table, likely[0])}" if is_credible else ""
        table.refuse(cause, f"Name the position's three columns with --columns{example}.")
    if len(likely) > 1 and (starts_with_clock(preview, likely[0]) or table.width in (4, 8)):
        cause = "There is no header, and the first column may be time, an angle or x"
        table.refuse(cause, f"Choose {' or '.join(_option(table, triple) for triple in likely)}.")
    return likely


def _units(table: Table, chosen: Triple) -> list[str | None]:
    """A unit that is written once holds for all three columns."""
    written = [table.header[at].unit if at < len(table.header) else "" for at in chosen]
    if unknown := [word for word in written if word and not length_unit(word)]:
        cause = f"The unit '{unknown[0]}' of {_describe(table, chosen)} is no known length"
        remedy = f"Give --unit with one of {', '.join(METRES_PER_UNIT)}, or choose others with --columns."
        table.refuse(cause, remedy)
    units = [length_unit(word) for word in written]
    usual = next(filter(None, units), table.unit)
    return [each or usual for each in units]


def _metres(table: Table, triple: Triple, unit: str | None) -> Array:
    written = length_unit(table.header[triple[0]].unit) if table.header else None
    points = table.preview()[:, triple] * METRES_PER_UNIT[unit or written or table.unit or "m"]
    return points[(np.abs(points) < 1e9).all(axis=1)]


def _agree(points: Array, others: Array) -> bool:
    """Whether two tracks give one mechanism, so that the choice between them does not matter."""
    first, second = (assess(each).mechanism if len(each) else None for each in (points, others))
    if first is None or second is None:
        return False
    if first.radius and second.radius:
        return abs(first.radius - second.radius) < _SAME_RADIUS * first.radius
    return first.kind == second.kind and abs(first.axis.dot(second.axis)) > 0.999


def _describe(table: Table, triple: Triple) -> str:
    return "columns " + _numbers_and_name(table, triple)


def _option(table: Table, triple: Triple) -> str:
    return "--columns " + _numbers_and_name(table, triple)


def _numbers_and_name(table: Table, triple: Triple) -> str:
    name = table.header[triple[0]].title if table.header else ""
    return ",".join(str(at + 1) for at in triple) + (f" ({name}, ...)" if len(name) > 1 else "")
