"""Records on disk, a JSON line each, written as they arrive so that an interrupted sweep can resume."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from typing_extensions import Self

from executive.regression.record import Record
from skills.files.output import Kind, Output

JOURNAL_VERSION = 1
_RESULTS = Kind.marked("a list of results", rb'\A\{"version": \d+, "fingerprint": ')


class Journal:
    """Holds only file offsets in memory; reports read the records back one at a time."""

    def __init__(self, folder: Path, resume: bool = False) -> None:
        self.folder = folder
        self.path = folder / "results.jsonl"
        self._earlier: dict[str, int] = {}
        self._offsets: dict[int, int] = {}
        Output(self.path, _RESULTS)
        folder.mkdir(parents=True, exist_ok=True)
        # A new file takes the name, so that two runs in one folder cannot read each other's lines.
        fresh = folder / f"results.{os.getpid()}.part"
        self._file = fresh.open("w+b")
        if resume and self.path.exists():
            self._carry_over()
        fresh.replace(self.path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def has_result(self, fingerprint: str) -> bool:
        return fingerprint in self._earlier

    def earlier_result(self, fingerprint: str) -> dict[str, Any]:
        return dict(self._read(self._earlier[fingerprint])["result"])

    def add(self, index: int, fingerprint: str, record: Record) -> None:
        self._offsets[index] = self._append(
            {"version": JOURNAL_VERSION, "fingerprint": fingerprint, **record.to_json()}
        )

    def records(self, indices: range) -> Iterator[Record]:
        """In the order of the cases, whatever the order of arrival."""
        for index in indices:
            if index in self._offsets:
                yield Record.from_json(self._read(self._offsets[index]))

    def _carry_over(self) -> None:
        with self.path.open("rb") as lines:
            for line in lines:
                try:
                    entry = json.loads(line)
                    fingerprint = entry["fingerprint"]
                    if (
                        entry["version"] == JOURNAL_VERSION
                        and entry["result"]
                        and not self.has_result(fingerprint)
                    ):
                        self._earlier[fingerprint] = self._append(entry)
                except (ValueError, KeyError, TypeError):
                    continue  # A line that the interruption cut short: that case runs again.

    def _append(self, entry: dict[str, Any]) -> int:
        offset = self._file.seek(0, os.SEEK_END)
        self._file.write(json.dumps(entry).encode() + b"\n")
        self._file.flush()
        return offset

    def _read(self, offset: int) -> dict[str, Any]:
        self._file.seek(offset)
        return dict(json.loads(self._file.readline()))
