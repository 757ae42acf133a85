import sys
from pathlib import Path

import pytest

from executive.running import plugins
from executive.running.plugins import backend_registry, choose_backend, node_registry
from skills.errors import InputError

HEAD = "from dataclasses import dataclass\nimport py_trees\nfrom unlatch import *\n"
SKILL = """
@dataclass(frozen=True)
class Wave(Skill):
    height: float = parameter(0.1, "m.")
    def run(self, task):
        yield task.command
"""
BACKEND = "class Mine(Backend):\n    NAME = 'mine'\n    def connect(self, scenario, model, gui): ...\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


def plugin(source, name="nodes.py"):
    Path(name).write_text(HEAD + source)
    return Path(name)


def added(*files):
    return node_registry(files).keys() - node_registry().keys()


def test_a_file_adds_what_it_defines_and_not_what_it_imports():
    file = plugin(
        SKILL
        + BACKEND
        + "class Plain(py_trees.behaviours.Success): ...\nclass _Hidden(Wave): ...\n"
        + "class Base(Action): ...\nclass Leaf(Base):\n    ID = 'Other'\n    def on_start(self): ...",
        name="skills.py",
    )
    assert added(file) == {"Wave", "Plain", "Other"}
    assert node_registry([file])["Wave"].INPUT_PORTS["height"].default_value == 0.1
    assert backend_registry([file]).keys() - backend_registry().keys() == {"mine"}


def test_a_file_runs_once_until_it_is_changed(capsys):
    file = plugin("print('loaded')" + SKILL)
    assert added(file, file.resolve()) == added(file) == {"Wave"}
    assert capsys.readouterr().out == "loaded\n"
    assert added(plugin(SKILL.replace("Wave", "Wink"))) == {"Wink"}


def test_a_file_may_gather_its_neighbours_classes():
    plugin(SKILL, "waving_neighbour.py")
    assert added(plugin("from waving_neighbour import Wave\n__all__ = ['Wave']")) == {"Wave"}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def broken(:", r"nodes.py:4: The plugin is not valid Python"),
        ("\nimport nowhere", r"nodes.py:5: .*No module named 'nowhere'\. Install it"),
        ("def f():\n    1 / 0\nf()", r"nodes.py:5: .*ZeroDivisionError"),
        ("raise SystemExit(0)", "__main__"),
        ("x = 1", "adds nothing"),
        (SKILL.replace("def run", "def rnu"), r"Wave is unfinished\. Define run\(\)"),
        (SKILL.replace("@dataclass(frozen=True)", ""), "not a dataclass"),
        (SKILL.replace("0.1", "'high'"), "ports of Wave cannot be read: 'high' is not a finite number"),
        (SKILL.replace("Wave", "Approach"), "Unlatch already has a node 'Approach'"),
        (SKILL.replace("Wave", "Sleep"), "Unlatch already has a node 'Sleep'"),
        (BACKEND.replace("mine", "sim"), "already has a backend 'sim'"),
        (BACKEND.replace("NAME", "name"), "has no NAME"),
    ],
    ids=lambda text: text[:24],
)
def test_a_broken_plugin_is_explained(source, message):
    with pytest.raises(InputError, match=message):
        node_registry([plugin(source)])
        backend_registry([plugin(source)])


def test_a_missing_file_two_files_with_one_name_and_an_unknown_backend_are_explained():
    with pytest.raises(InputError, match=r"absent\.py"):
        node_registry(["absent.py"])
    with pytest.raises(InputError, match=r"b\.py: a\.py already has a node 'Wave'"):
        node_registry([plugin(SKILL, "a.py"), plugin(SKILL, "b.py")])
    with pytest.raises(InputError, match="Did you mean 'sim'"):
        choose_backend("simm")


@pytest.fixture
def install(tmp_path, monkeypatch):
    def install(target):
        folder = tmp_path / "acme-1.0.dist-info"
        folder.mkdir()
        (folder / "METADATA").write_text("Name: acme\nVersion: 1.0\n")
        (folder / "entry_points.txt").write_text(f"[unlatch.plugins]\nwaving = {target}\n")
        plugin(SKILL + BACKEND, "acme_nodes.py")
        monkeypatch.syspath_prepend(tmp_path)
        plugins._entry_points.cache_clear()

    yield install
    plugins._entry_points.cache_clear()
    sys.modules.pop("acme_nodes", None)


@pytest.mark.parametrize(("target", "has_backend"), [("acme_nodes", True), ("acme_nodes:Wave", False)])
def test_an_installed_package_adds_a_module_or_a_class(install, target, has_backend):
    install(target)
    assert "Wave" in node_registry()
    assert ("mine" in backend_registry()) is has_backend


def test_a_broken_package_is_named(install):
    install("acme_nodes:Gone")
    with pytest.raises(InputError, match=r"entry point 'waving' of acme: .*Gone.*uninstall"):
        node_registry()
