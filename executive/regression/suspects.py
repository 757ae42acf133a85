"""The parameters that a sweep's failures share."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from executive.regression.cases import as_text

_MAX_SUSPECTS = 3
_CHANCE_FOR_A_VALUE = 0.02
_CHANCE_FOR_A_THRESHOLD = 0.002
"""Stricter, because every threshold is tried and one of them always looks good."""


@dataclass(frozen=True)
class Suspect:
    condition: str
    """Such as `mechanism.width >= 0.62`."""
    runs: int
    """How many runs meet the condition."""
    failures: int
    """How many of those failed."""


def find_suspects(parameters: Mapping[str, Sequence[Any]], failed: Sequence[bool]) -> list[Suspect]:
    """For each key, the condition that gathers the failures beyond chance, by Fisher's exact test."""
    failures = sum(failed)
    if failures in (0, len(failed)) or not parameters:
        return []
    from scipy.stats import hypergeom

    ranked = []
    for key, values in parameters.items():
        is_number = all(type(value) in (int, float) for value in values) and len(set(values)) > 2
        candidates = list((_thresholds if is_number else _equalities)(key, values, failed))
        chances = hypergeom.sf(
            [candidate.failures - 1 for candidate in candidates],
            len(failed),
            failures,
            [candidate.runs for candidate in candidates],
        )
        chance, best = chances.min(), candidates[chances.argmin()]
        explains_all = best.runs == best.failures == failures
        if explains_all or chance < (_CHANCE_FOR_A_THRESHOLD if is_number else _CHANCE_FOR_A_VALUE):
            ranked.append((chance, best))
    return [suspect for _, suspect in sorted(ranked, key=lambda pair: pair[0])[:_MAX_SUSPECTS]]


def _equalities(key: str, values: Sequence[Any], failed: Sequence[bool]) -> Iterator[Suspect]:
    runs, failures = _tally([as_text(value) for value in values], failed)
    for value, count in runs.items():
        yield Suspect(f"{key} = {value}", count, failures[value])


def _thresholds(key: str, values: Sequence[float], failed: Sequence[bool]) -> Iterator[Suspect]:
    runs, failures = _tally(values, failed)
    for relation, descending in (("<=", False), (">=", True)):
        runs_so_far = failures_so_far = 0
        for value in sorted(runs, reverse=descending):
            runs_so_far += runs[value]
            failures_so_far += failures[value]
            yield Suspect(f"{key} {relation} {value:g}", runs_so_far, failures_so_far)


def _tally(values: Sequence[Any], failed: Sequence[bool]) -> tuple[Counter[Any], Counter[Any]]:
    return Counter(values), Counter(
        value for value, is_failure in zip(values, failed, strict=True) if is_failure
    )
