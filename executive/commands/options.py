"""Options that several commands share."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from skills.errors import InputError, Problem

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE", help="A Python file with your nodes. Repeatable."),
]
Tree = Annotated[str | None, typer.Option("--tree", metavar="NAME_OR_FILE", help="Use this tree.")]
Robot = Annotated[str | None, typer.Option("--robot", metavar="NAME_OR_FILE", help="Use this robot.")]
Seed = Annotated[int | None, typer.Option("--seed", min=0, metavar="N", help="Use this seed.")]
Assignments = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Change the scenario, as in mechanism.width=0.6. Repeatable."
    ),
]


def overrides(
    assignments: Sequence[str] | None, tree: str | None, robot: str | None, seed: int | None
) -> dict[str, Any]:
    """The scenario keys that the options set."""
    flags = {"tree": tree, "robot.model": robot, "seed": seed}
    return dict(map(_assignment, assignments or ())) | {
        key: value for key, value in flags.items() if value is not None
    }


def pixel(text: str) -> tuple[float, float]:
    """The value of `--click`."""
    try:
        u, v = map(float, re.split(r"\s*[,;]\s*|\s+", text.strip(" ()[]")))
    except ValueError:
        u = v = math.nan
    if not math.isfinite(u + v):
        raise InputError(
            Problem(f"'{text}' is not a pixel", "Give its column and row, as in 320,240.", "--click")
        )
    return u, v


def _assignment(text: str) -> tuple[str, Any]:
    from skills.files.yaml_values import parse_yaml, scalar_value

    key, equals, written = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise InputError(Problem(f"'{text}' is not KEY=VALUE", "Write it as mechanism.width=0.6.", "--set"))
    if not written.startswith(("[", "{", "'", '"')):
        return key, scalar_value(written)
    parsed = parse_yaml(written, f"--set {key}")
    if parsed.problems:
        raise InputError(*parsed.problems)
    return key, parsed.value
