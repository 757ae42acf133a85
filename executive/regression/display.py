"""A test run in the terminal: its progress, its failures and its table."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from executive.display.terminal import plain
from executive.regression.record import Record
from executive.regression.report import Report, ScenarioReport
from executive.regression.summary import Percentiles, Summary

FAILURES_SHOWN = 10
"""For each scenario; the results file has them all."""
NOTES_SHOWN = 5


@contextmanager
def progress_bar(runs: int) -> Iterator[Callable[[Record], None]]:
    """On standard error, and only in a terminal."""
    console = Console(stderr=True)
    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TextColumn("{task.fields[failed]} failed"),
        TimeRemainingColumn(),
    )
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("", total=runs, failed=0)

        def advance(record: Record) -> None:
            progress.update(task, advance=1, failed=progress.tasks[0].fields["failed"] + (not record.passed))

        yield advance


def print_report(report: Report, console: Console) -> None:
    for section in report.sections:
        _print_failures(section, console)
        _print_notes(section, console)
    if report.sections:
        console.print(_table(report.summaries), soft_wrap=False)
    for summary in report.summaries:
        for suspect in summary.suspects:
            failures = summary.runs - summary.passed_runs
            line = f"{suspect.failures} of {failures} failures share {suspect.condition}"
            console.print(plain(f"{summary.name}: {line} ({suspect.runs} of {summary.runs} runs have it)."))
    passed = sum(summary.passed for summary in report.summaries)
    runs = sum(summary.runs for summary in report.summaries)
    passed_runs = sum(summary.passed_runs for summary in report.summaries)
    verdict = "Interrupted" if report.interrupted else "Passed" if report.passed else "Failed"
    line = f"{verdict}: {passed} of {len(report.sections)} scenarios and {passed_runs} of {runs} runs passed."
    console.print(plain(line, "bold green" if report.passed else "bold red"))


def _print_failures(section: ScenarioReport, console: Console) -> None:
    summary = section.summary
    # Those that no success rate excuses come first: they must not be among the ones left out.
    failed = itertools.chain(
        (record for record in section.records() if not record.tolerable),
        (record for record in section.records() if record.tolerable and not record.passed),
    )
    for record in itertools.islice(failed, FAILURES_SHOWN):
        label = ("ALLOWED ", "yellow") if summary.passed else ("FAIL ", "bold red")
        console.print(Text.assemble(label, plain(record.name, "bold")))
        for line in record.explanation():
            console.print(plain(f"  {line}"))
    if (hidden := summary.runs - summary.passed_runs - FAILURES_SHOWN) > 0:
        console.print(plain(f"... and {hidden} more of {summary.name}; --csv and --json list them all."))


def _print_notes(section: ScenarioReport, console: Console) -> None:
    summary = section.summary
    notes = Counter(note for record in section.records() for note in record.notes)
    for note, count in itertools.islice(notes.items(), NOTES_SHOWN):
        share = f", {count} of {summary.runs} runs" if summary.runs > 1 else ""
        console.print(Text.assemble(("NOTE ", "yellow"), plain(f"{summary.name}{share}: {note}")))
    if (hidden := len(notes) - NOTES_SHOWN) > 0:
        console.print(
            plain(f"... and {hidden} more notes on {summary.name}; --csv and --json list them all.")
        )


def _table(summaries: list[Summary]) -> Table:
    has_sweep = any(summary.runs > 1 for summary in summaries)
    spread = "\np50/p95/max" if has_sweep else ""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    rate = "Passed\n(95% interval)" if has_sweep else "Passed"
    for heading in ("", "Scenario", rate, "Outcomes", f"Force, N{spread}", f"Time, s{spread}"):
        table.add_column(heading, overflow="fold", no_wrap=not heading)
    for summary in summaries:
        table.add_row(
            Text("ok", "green") if summary.passed else Text("FAIL", "bold red"),
            plain(summary.name),
            _rate(summary),
            "\n".join(
                f"{name} {count}" if summary.runs > 1 else name for name, count in summary.outcomes.items()
            ),
            _spread(summary.peak_force, summary.runs),
            _spread(summary.sim_time, summary.runs),
        )
    return table


def _rate(summary: Summary) -> str:
    lines = [f"{summary.passed_runs}/{summary.runs}"]
    if summary.runs > 1:
        low, high = summary.interval
        lines.append(f"{summary.success_rate:.0%} ({100 * low:.0f}-{high:.0%})")
    if summary.min_success_rate < 1:
        lines.append(f"needs {100 * summary.min_success_rate:g}%")
    return "\n".join(lines)


def _spread(figures: Percentiles | None, runs: int) -> str:
    if figures is None:
        return "-"
    return f"{figures.p50:.1f}/{figures.p95:.1f}/{figures.max:.1f}" if runs > 1 else f"{figures.max:.1f}"
