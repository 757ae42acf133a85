"""A program that was written against version 0.1 keeps working: `surface.json` is what that offered."""

import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "surface.json").read_text())


def breaks(released, current):
    for name, old in released.items():
        if (new := current.get(name)) is None:
            yield f"{name} is gone"
            continue
        order, now = old.get("positional", []), new.get("positional", [])
        if now[: len(order)] != order:
            yield f"{name} took {order}, and now takes {now}: add parameters last"
        if lost := set(old.get("offered", ())) - {*new.get("offered", ()), *now}:
            yield f"{name} has lost {sorted(lost)}"
        if demanded := set(new.get("required", ())) - set(old.get("required", ())):
            yield f"{name} now requires {sorted(demanded)}: give it a default"


def test_all_that_was_released_is_still_offered():
    current = runpy.run_path(str(HERE / "surface.py"))["surface"]()
    assert list(breaks(RELEASED, current)) == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"run": None}, "is gone"),
        ({"Handle": {"positional": ["kind", "size", "position", "normal", "direction"]}}, "parameters last"),
        ({"unlatch view": {"offered": ["--output"]}}, "lost ['-o']"),
        ({"Robot abstract": {"required": ["see"]}}, "now requires ['see']"),
    ],
)
def test_each_kind_of_break_is_seen(change, message):
    (found,) = breaks(RELEASED, RELEASED | change)
    assert message in found
