"""`unlatch test`: scenarios as regression tests."""

import hashlib
import math
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from executive.commands import options
from executive.commands.streams import EXIT_FAILED, EXIT_INTERRUPTED, printable
from skills.errors import InputError, Problem

if TYPE_CHECKING:
    from executive.regression.baseline import Baseline
    from executive.regression.journal import Journal
    from executive.regression.plan import Plan
    from executive.regression.report import Report

_DEFAULT_RESULTS = Path(".unlatch")
_WEEK = 7 * 86_400  # s


def _finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("Give a finite number.")
    return value


def test(
    sources: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Files, folders and shipped names.")
    ],
    keyword: Annotated[str, typer.Option("-k", metavar="TEXT", help="Only runs whose name has this.")] = "",
    tree: options.Tree = None,
    robot: options.Robot = None,
    seed: options.Seed = None,
    assignments: options.Assignments = None,
    plugins: options.Plugins = None,
    backend: Annotated[str, typer.Option(metavar="NAME", help="What the trees drive.")] = "sim",
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", "-j", min=1, max=1024, metavar="N", help="Default: all cores, or 1 with --backend."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(
            min=1, max=_WEEK, callback=_finite, metavar="SECONDS", help="Stop a run that hangs for this long."
        ),
    ] = None,
    results: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write results here as they arrive. Default: in .unlatch."),
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Keep the results of an interrupted run.")] = False,
    baseline: Annotated[Path | None, typer.Option(metavar="FILE", help="Fail where worse than this.")] = None,
    tolerance: Annotated[
        float,
        typer.Option(
            min=0, callback=_finite, metavar="FRACTION", help="Rise in force and time that a baseline allows."
        ),
    ] = 0.1,
    save_baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save this run's figures.")
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a row for each run.")] = None,
    as_json: options.Json = False,
) -> None:
    """Run scenarios and their sweeps, and check what each expects."""
    from executive.display.terminal import open_console
    from executive.regression.display import print_report, progress_bar
    from executive.regression.exports import write_json
    from executive.regression.outputs import Outputs
    from executive.regression.plan import plan_tests
    from executive.regression.runner import Runner, Settings
    from executive.running.plugins import choose_backend

    pinned = options.overrides(assignments, tree, robot, seed)
    with redirect_stdout(sys.stderr):  # A plugin may print when it is imported.
        plan = plan_tests(sources, pinned, keyword, plugins or ())
        choose_backend(backend, plugins or ())
    if backend == "ros2" and (scheduler or (jobs or 1) > 1):
        raise InputError(Problem("A real robot does one run at a time", "Leave out --jobs and --scheduler."))
    jobs = jobs if backend == "sim" else jobs or 1
    for path in plan.skipped:
        _note(f"{path}: not a scenario, skipped.")
    outputs = Outputs(junit, csv, save_baseline)
    outputs.require_harmless(plan.files)
    standard = _baseline_for(plan, baseline) if baseline else None
    renews_it = baseline and save_baseline and save_baseline.exists() and save_baseline.samefile(baseline)
    settings = Settings(jobs, scheduler, timeout, standard, tolerance, backend)

    with _open_journal(results, plan, resume) as journal:
        with _stopping_on_sigterm(), progress_bar(plan.runs) as advance:
            report = Runner(plan, settings, journal).run(advance)
        if as_json:
            write_json(report, sys.stdout)
        else:
            print_report(report, open_console())
        outputs.write_reports(report)
        if report.interrupted:
            _note(f"The results so far are in {journal.path}. To go on, repeat the command with --resume.")
            raise typer.Exit(EXIT_INTERRUPTED)
        if renews_it and standard and _has_regressed(report, standard, tolerance):
            _note(f"{baseline}: not replaced, since runs got worse. To accept them, leave out --baseline.")
        else:
            outputs.save_baseline(report)
    if not report.passed:
        raise typer.Exit(EXIT_FAILED)


def _baseline_for(plan: "Plan", path: Path) -> "Baseline":
    from executive.regression.baseline import load_baseline

    baseline = load_baseline(path)
    new_runs = sum(case.name not in baseline.runs for _, case in plan.cases())
    if new_runs == plan.runs:
        raise InputError(Problem("The baseline has none of these runs", "Save a new one.", str(path)))
    if new_runs:
        _note(f"{path}: {new_runs} of the {plan.runs} runs are not in the baseline, and are not compared.")
    return baseline


def _has_regressed(report: "Report", baseline: "Baseline", tolerance: float) -> bool:
    return any(any(baseline.regressions(record, tolerance)) for record in report.records())


def _open_journal(folder: Path | None, plan: "Plan", resume: bool) -> "Journal":
    from executive.regression.journal import Journal

    # Each selection has its own folder, so that a quick test does not wipe out an interrupted sweep.
    selection = [(series.document.path.absolute(), series.pinned) for series, _ in plan.series]
    own = _DEFAULT_RESULTS / hashlib.sha256(ascii([selection, plan.keyword]).encode()).hexdigest()[:8]
    try:
        if folder is None and not _DEFAULT_RESULTS.exists():
            _DEFAULT_RESULTS.mkdir(exist_ok=True)
            (_DEFAULT_RESULTS / ".gitignore").write_text("*\n")
        return Journal(folder or own, resume)
    except OSError as error:
        cause, remedy = f"Cannot write the results: {error.strerror}", "Name another folder with --results."
        raise InputError(Problem(cause, remedy, str(folder or own))) from error


@contextmanager
def _stopping_on_sigterm() -> Iterator[None]:
    """A cancelled CI job leaves its report, as Ctrl-C does."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _note(text: str) -> None:
    print(printable(text), file=sys.stderr)
