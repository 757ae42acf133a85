import ast
from pathlib import Path

import numpy as np
import pytest

import behaviours
import skills
from skills.released_task import ReleasedMembers

SOURCES = [file for package in (skills, behaviours) for file in Path(package.__file__).parent.rglob("*.py")]
OWNERS = ("belief", "articulation", "grip")


def attributes(file):
    return [node for node in ast.walk(ast.parse(file.read_text())) if isinstance(node, ast.Attribute)]


def owner(attribute):
    return ast.unparse(attribute.value).split(".")[-1].lstrip("_")


def test_only_its_methods_change_a_belief():
    assigned = [
        f"{file.name}:{node.lineno}"
        for file in SOURCES
        if file.parent.name != "belief"
        for node in attributes(file)
        if isinstance(node.ctx, ast.Store) and owner(node) in OWNERS
    ]
    assert not assigned


def test_our_skills_do_not_use_the_forwarded_members():
    forwarded = {name for name in vars(ReleasedMembers) if not name.startswith("_")}
    used = [
        f"{file.name}:{node.lineno}"
        for file in SOURCES
        for node in attributes(file)
        if owner(node) == "task" and node.attr in forwarded
    ]
    assert not used


@pytest.mark.parametrize(
    ("name", "value", "present"),
    [
        ("misses", 2, lambda task: task.belief.grip.misses),
        ("gripped", True, lambda task: task.belief.grip.held),
        ("obstacles_met", 3, lambda task: task.belief.obstacles_met),
        ("is_planning", True, lambda task: task.supervision.is_planning),
    ],
)
def test_a_released_member_can_still_be_set(resting_task, name, value, present):
    setattr(resting_task, name, value)
    assert present(resting_task) == getattr(resting_task, name) == value


def test_each_handle_has_a_belief_of_its_own(resting_task):
    first = resting_task.belief
    handle = type(first.perceived)("knob", np.array([1.0, 1, 0.5]), first.perceived.normal, None)
    second = resting_task.belief_of(handle)
    second.note_miss()
    assert resting_task.belief_of(handle) is second
    assert (first.grip.misses, second.grip.misses) == (0, 1)
