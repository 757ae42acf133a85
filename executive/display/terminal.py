"""Plain words for the terminal: what became of a run, and why."""

from collections.abc import Iterator
from dataclasses import asdict

from rich.console import Console
from rich.text import Text

from executive.commands.streams import printable
from executive.results.result import EstimateSummary, Result
from executive.results.wording import opening_words, step_lines
from sim_backend.truth import Truth


def open_console() -> Console:
    """Lines are not wrapped, so that a command or a path can be copied, and found in a log."""
    return Console(markup=False, emoji=False, highlight=False, soft_wrap=True)


def plain(text: str, style: str = "") -> Text:
    """Users' text, which is never taken for markup or for a terminal's control codes."""
    return Text(printable(text), style)


def print_result(result: Result, goal: str, console: Console) -> None:
    style = "bold green" if result.outcome.is_success else "bold red"
    place = f" at {result.node}" if result.node else ""
    console.print(plain(f"{result.scenario}: {result.outcome} ({result.reason}{place})", style))
    for line in _details(result, goal):
        console.print(plain(f"  {line}"))


def _details(result: Result, goal: str) -> Iterator[str]:
    if result.message:
        yield result.message
    is_errand = len(result.steps) > 1
    yield from step_lines([asdict(step) for step in result.steps])
    if result.estimate and not is_errand:
        yield _belief(result.estimate)
    if result.truth:
        if is_errand:
            yield f"In all, the referee saw: {_harm(result.truth)}."
        else:
            yield describe_truth(result.truth, result.steps[0].goal if result.steps else goal)
        if result.outcome.is_success and not result.truth.goal_reached:
            yield "By the referee's measure the goal was NOT reached."
    clock = "simulated" if result.truth else "on the robot's clock"
    yield f"It took {result.sim_time:.1f} s {clock}, and {result.wall_time:.1f} s of real time."
    yield from result.notes
    if result.recording:
        yield f"Recorded in {result.recording}"


def _belief(estimate: EstimateSummary) -> str:
    found = "a slide" if estimate.radius is None else f"a hinge {estimate.radius:.3f} m from the handle"
    return f"The robot found {found}."


def describe_truth(truth: Truth, goal: str) -> str:
    facts = [opening_words(asdict(truth), goal)]
    if truth.radius is not None:
        facts.append(f"radius {truth.radius:.3f} m")
    if truth.passed_through:
        facts.append("passed through")
    return f"The referee saw: {', '.join(facts)}, {_harm(truth)}."


def _harm(truth: Truth) -> str:
    words = {0: "no collisions", 1: "1 collision"}.get(truth.collisions, f"{truth.collisions} collisions")
    if truth.self_collisions:
        words += f", {truth.self_collisions} with itself or the floor"
    return f"peak force {truth.peak_force:.0f} N, {words}"
