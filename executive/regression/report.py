"""Everything that a test run found: summaries in memory, records on disk."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from executive.regression.record import Record
from executive.regression.summary import Summary


@dataclass(frozen=True)
class ScenarioReport:
    summary: Summary
    records: Callable[[], Iterator[Record]]


@dataclass(frozen=True)
class Report:
    sections: list[ScenarioReport]
    interrupted: bool

    @property
    def summaries(self) -> list[Summary]:
        return [section.summary for section in self.sections]

    @property
    def passed(self) -> bool:
        return not self.interrupted and all(summary.passed for summary in self.summaries)

    def records(self) -> Iterator[Record]:
        for section in self.sections:
            yield from section.records()
