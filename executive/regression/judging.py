"""Whether a result is what its scenario expects."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from executive.scenario.expect import Bounds, ExpectedNodes
from skills.verdict import Outcome

_CLAIMS_ABOUT_THE_MECHANISM = (Outcome.OPENED, Outcome.CLOSED, Outcome.PASSED_THROUGH)
_NODES_SHOWN = 30


@dataclass(frozen=True)
class Mismatch:
    field: str
    expected: str
    got: str
    tolerable: bool = True
    """Whether a sweep's `min_success_rate` may excuse it."""

    def __str__(self) -> str:
        return f"{self.field}: expected {self.expected}, got {self.got}"


def judge(expect: BaseModel | None, result: Mapping[str, Any]) -> list[Mismatch]:
    """All the ways in which a result, in its JSON form, falls short."""
    mismatches = []
    outcome = Outcome(result["outcome"])
    goal_missed = result["truth"] is not None and not result["truth"]["goal_reached"]
    false_success = goal_missed and outcome in _CLAIMS_ABOUT_THE_MECHANISM
    if false_success:
        got = f"false although the outcome is {outcome}: a false success"
        mismatches.append(Mismatch("truth.goal_reached", "true", got, tolerable=False))
    steps = result.get("steps", ())
    for index, step in enumerate(steps if len(steps) > 1 else ()):
        if (
            step["outcome"] in _CLAIMS_ABOUT_THE_MECHANISM
            and step["truth"]
            and not step["truth"]["goal_reached"]
        ):
            got = f"false although the outcome is {step['outcome']}: a false success"
            mismatches.append(Mismatch(f"steps.{index}.truth.goal_reached", "true", got, tolerable=False))
    if expect is not None and expect.model_fields_set:
        return [*mismatches, *_compare("", expect, result)]
    if not outcome.is_success:
        mismatches.append(Mismatch("outcome", "a success", str(outcome)))
    if goal_missed and not false_success:
        mismatches.append(Mismatch("truth.goal_reached", "true", "false"))
    return mismatches


def shown(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return f"{value:.5g}" if isinstance(value, float) else str(value)


def _compare(field: str, expected: Any, got: Any) -> Iterator[Mismatch]:
    if isinstance(expected, ExpectedNodes):
        yield from _compare_nodes(expected, got)
    elif isinstance(expected, BaseModel) and not isinstance(expected, Bounds):
        for name in type(expected).model_fields:
            if name in expected.model_fields_set:
                part = None if got is None else got[name]
                yield from _compare(f"{field}.{name}".lstrip("."), getattr(expected, name), part)
    elif isinstance(expected, dict):
        for name, bound in expected.items():
            yield from _compare(f"{field}.{name}", bound, (got or {}).get(name))
    elif isinstance(got, list | tuple) and isinstance(expected, list) and len(got) == len(expected):
        for index, pair in enumerate(zip(expected, got, strict=True)):
            yield from _compare(f"{field}.{index}", *pair)
    elif field == "steps":
        yield Mismatch(field, f"{len(expected or ())} steps", f"{len(got or ())}")
    elif not _meets(expected, got):
        yield Mismatch(field, _described(expected), shown(got))


def _meets(expected: Any, got: Any) -> bool:
    if expected is None or got is None:
        return expected is got
    if isinstance(expected, Bounds):
        return (expected.min is None or got >= expected.min) and (expected.max is None or got <= expected.max)
    if isinstance(expected, float):
        return math.isclose(got, expected, abs_tol=1e-9)
    return bool(got in expected if isinstance(expected, list) else got == expected)


def _described(expected: Any) -> str:
    if isinstance(expected, list):
        return " or ".join(map(_described, expected))
    if not isinstance(expected, Bounds):
        return shown(expected)
    if expected.min is None:
        return f"at most {expected.max:g}"
    return f"at least {expected.min:g}" if expected.max is None else f"{expected.min:g} to {expected.max:g}"


def _compare_nodes(expected: ExpectedNodes, started: Sequence[str]) -> Iterator[Mismatch]:
    history = (
        ", ".join(started[:_NODES_SHOWN]) + (", ..." if len(started) > _NODES_SHOWN else "") or "no node"
    )
    for node in expected.ran:
        if node not in started:
            yield Mismatch("nodes.ran", f"{node} to run", history)
    for node in expected.never:
        if node in started:
            yield Mismatch("nodes.never", f"{node} not to run", history)
    remaining = iter(started)
    if not all(node in remaining for node in expected.order):
        yield Mismatch("nodes.order", " then ".join(expected.order), history)
    for node, count in expected.count.items():
        yield from _compare(f"nodes.count.{node}", count, started.count(node))
