"""What users' skills put in `task.figures`, as numbers that every output can hold."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np


def plain_figures(given: Mapping[Any, Any]) -> tuple[dict[str, float], list[str]]:
    """The figures that are one number each, and a note on each of the others."""
    figures: dict[str, float] = {}
    notes = []
    for name, value in given.items():
        number = value.item() if isinstance(value, np.ndarray | np.generic) and value.size == 1 else value
        if isinstance(number, Real):
            figures[str(name)] = int(number) if isinstance(number, Integral) else float(number)
        else:
            kind = type(value).__name__
            notes.append(f"The figure '{name}' was left out: it must be one number, and its type is {kind}.")
    return figures, notes
