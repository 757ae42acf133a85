"""The exceptions that Unlatch raises on purpose."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


class UnlatchError(Exception):
    """Base of every error that is explained to the user rather than traced."""


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the user's input: where it is, its cause and its remedy."""

    cause: str
    remedy: str = ""
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        text = f"{self.cause.rstrip('.')}. {self.remedy}".rstrip()
        return f"{place}: {text}" if place else text


class InputError(UnlatchError):
    """Bad input, found before any motion. The command line exits with status 2."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(each if isinstance(each, Problem) else Problem(str(each)) for each in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class InputWarning(UserWarning):
    """Input that can be used, but may not mean what its author meant. The command line prints it once."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


def warn(problem: Problem) -> None:
    warnings.warn(InputWarning(problem), stacklevel=1)  # From one place, so that Python shows each once.


def suggest(name: str, valid_names: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest valid one, or else all of them."""
    by_folded_name = {valid.casefold(): valid for valid in sorted(valid_names)}
    nearest = get_close_matches(name.casefold(), by_folded_name, n=1)
    if nearest:
        return f"Did you mean '{by_folded_name[nearest[0]]}'?"
    return f"Use one of: {', '.join(by_folded_name.values())}." if by_folded_name else ""
