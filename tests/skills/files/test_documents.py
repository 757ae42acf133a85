from contextlib import suppress
from pathlib import Path
from typing import Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel, Field

from skills.errors import InputError
from skills.files.conforming import NameOrPath
from skills.files.documents import read_document


class Leaf(BaseModel):
    width: float = Field(0.5, le=2)
    hinge: Literal["left", "top_left"] = "left"


class Door(BaseModel):
    version: Literal[1] = 1
    name: str = ""
    leaf: Leaf = Leaf()
    spares: tuple[Leaf, ...] = ()
    position: tuple[float, float, float] = (0, 0, 0)
    model: Path | None = None
    tree: NameOrPath = "open"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "door.yaml").write_text(text, encoding="utf-8")
        return tmp_path / "door.yaml"

    return save


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("leaf: {width: 1e-3, hinge: Left}", Door(leaf=Leaf(width=0.001))),
        ("leaf: {width: ' 0.4', hinge: Top Left}", Door(leaf=Leaf(width=0.4, hinge="top_left"))),
        ("leaf:\n  width:\t\u22120.4\t\n\t\n\u00a0\u00a0hinge: left", Door(leaf=Leaf(width=-0.4))),
        ("name: 007\nversion: '1'\nleaf:", Door(name="007")),
        ("name: no\ntree: Open", Door(name="no")),
        ("position: [1,0,2]", Door(position=(1, 0, 2))),
        ("---\nname: a\n---\n", Door(name="a")),
        (
            "leaf: &a {width: 1}\nspares: [{<<: *a, hinge: top_left}]",
            Door(leaf=Leaf(width=1), spares=(Leaf(width=1, hinge="top_left"),)),
        ),
    ],
)
def test_what_has_one_meaning_is_accepted(saved, text, expected):
    assert read_document(saved(text)).validate(Door) == expected


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("name: a\nname: b", 2, "Duplicate key 'name', first given on line 1"),
        ("leaf:\n  widht: 1", 2, "Did you mean 'width'"),
        ("leaf:\n  hinge: lfet", 2, "Did you mean 'left'"),
        ("leaf:\n  width: 0,45", 2, "decimal comma. Write 0.45"),
        ("leaf: {width: 0,45, hinge: left}", 1, "decimal comma. Write 0.45"),
        ("position: [0, 0,01, 0]", 1, "decimal comma"),
        ("leaf: {width: .nan}", 1, "is NaN"),
        ("leaf: {width: NaN}", 1, "is NaN"),
        ("leaf: {width: true}", 1, "must be a number"),
        ("leaf: {width: 45 cm}", 1, "Leave the unit out"),
        ("leaf: {width:1}", 1, "space after the colon"),
        ("spares:\n- {}\n- width: 900", 3, "'spares.1.width' is 900, and must be at most 2"),
        ("leaf: 3", 1, "must be a mapping"),
        ("novelty: 1\nversion: 2", 2, "Upgrade Unlatch"),
        ("leaf:\n\twidth: 1", 2, "tab"),
        ("name: a\n  b: c", 2, "Not valid YAML"),
        ("name: a\n---\nname: b", 2, "more than one"),
        ("name: !!python/name:os.getcwd ''", 1, "not supported"),
        ("# nothing", 1, "empty"),
        ("leaf: &a [*a]", 1, "no complete anchor"),
        pytest.param("leaf: [" + "1," * 100_000, 1, "15,000 keys and values", id="length"),
        pytest.param("leaf: " + "[" * 50_000, 1, "deeper than the limit", id="nesting"),
    ],
)
def test_a_mistake_gives_one_problem_with_its_line_and_cause(saved, text, line, words):
    with pytest.raises(InputError) as raised:
        read_document(saved(text)).validate(Door)
    (problem,) = raised.value.problems
    assert (Path(problem.file).name, problem.line) == ("door.yaml", line)
    assert words in str(problem)


def test_all_problems_come_at_once_in_the_order_of_the_file(saved):
    with pytest.raises(InputError) as raised:
        read_document(saved("leaf:\n  width: 900\n  hinge: up\nnam: a\nleaf: {}")).validate(Door)
    assert [problem.line for problem in raised.value.problems] == [2, 3, 4, 5]


def test_aliases_that_multiply_are_refused(saved):
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]" for n in range(1, 25)]
    with pytest.raises(InputError, match="100,000 values"):
        read_document(saved("\n".join(["a0: &a0 x", *levels])))


def test_paths_start_from_where_they_were_written(saved, tmp_path, monkeypatch):
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")
    document = read_document(saved("model: modèles\\a b.urdf\ntree: mine.xml"))
    door = document.validate(Door)
    assert (door.model, door.tree) == (tmp_path / "modèles" / "a b.urdf", str(tmp_path / "mine.xml"))
    assert document.overridden({"tree": "a.xml"}).validate(Door).tree == str(Path.cwd() / "a.xml")
    assert document.overridden({"tree": "shipped"}).validate(Door).tree == "shipped"


def test_overrides_reach_into_lists_and_leave_aliases_and_the_original_alone(saved):
    document = read_document(saved("leaf: &a {width: 1}\nspares: [*a]"))
    door = document.overridden({"spares.0.width": 2, "spares[1].width": 0.1}).validate(Door)
    assert [leaf.width for leaf in (door.leaf, *door.spares)] == [1, 2, 0.1]
    assert document.validate(Door).spares == (Leaf(width=1),)


@pytest.mark.parametrize("key", ["spares.3.width", "spares.width", "name.first", "leaf..width", "leaf.widht"])
def test_a_bad_override_is_blamed_on_the_command_line(saved, key):
    with pytest.raises(InputError, match=r"^--set: "):
        read_document(saved("name: a\nspares: []")).overridden({key: 1}).validate(Door)


PIECES = [
    "leaf",
    "width",
    "spares",
    "model",
    "version",
    "<<",
    ": ",
    ":",
    "\n",
    "  ",
    "- ",
    "? ",
    "1",
    ",",
    "&a ",
    "*a",
]


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([*PIECES, *"[]{}'\"\\!%|~\t\x07é", "1e999", "9" * 400, "---"]), max_size=14))
def test_any_text_loads_or_is_explained(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "any.yaml"
    path.write_text("".join(pieces), encoding="utf-8")
    with suppress(InputError):
        assert read_document(path).validate(Door).leaf.width <= 2
