"""A benchmark's figures as a Markdown table."""

from collections.abc import Iterable
from typing import NamedTuple


class Row(NamedTuple):
    figure: str
    measured: str
    target: str
    met: bool


def print_rows(rows: Iterable[Row]) -> None:
    print("| Figure | Measured | Target | Met |\n|---|---|---|---|")
    for row in rows:
        print(f"| {row.figure} | {row.measured} | {row.target} | {'yes' if row.met else 'NO'} |", flush=True)
    print()
