import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from executive.cli import app
from executive.templates import templates
from skills.errors import InputError
from trees.document import read_document


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(*arguments):
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


@pytest.mark.parametrize("file", [each.path.name for each in templates() if each.kind == "tree"])
def test_a_copied_tree_includes_only_the_users_own_files(file):
    invoke("new", file, "-o", "mine/tree.xml")
    invoke("check", "mine/tree.xml")
    assert all(Path.cwd() in path.parents for path in read_document("mine/tree.xml").included)


@pytest.mark.parametrize("file", [each.path.name for each in templates() if each.path.suffix == ".yaml"])
def test_no_copy_points_back_into_the_package(file):
    invoke("new", file, "-o", "mine")
    assert "../" not in Path("mine", file).read_text()


@pytest.mark.parametrize("name", ["cabinet", "omni", "stop_conditions"])
def test_a_copy_passes_check(name):
    invoke("new", name)
    invoke("check", ".")


def test_the_command_that_is_printed_runs_an_example():
    command = invoke("new", "dry_run", "-o", "my folder").splitlines()[-1].removeprefix("Try: unlatch ")
    assert "my folder/knock.py" in command and "done" in invoke(*shlex.split(command))


def test_an_edited_file_is_kept_unless_forced():
    invoke("new", "open")
    invoke("new", "open")
    for edited in ("open.xml", "parts/grip.xml"):
        Path(edited).write_text("mine")
    with pytest.raises(InputError, match="--force"):
        invoke("new", "open")
    assert "Kept parts/grip.xml, which differs" in invoke("new", "impedance")
    assert Path("open.xml").read_text() == Path("parts/grip.xml").read_text() == "mine"
    invoke("new", "open", "--force")
    invoke("check", "open.xml")


def test_an_errand_comes_with_its_tree():
    invoke("new", "kitchen", "-o", "mine/home.yaml")
    Path("mine/kitchen.xml").write_text("<root>")
    assert CliRunner().invoke(app, ["check", "mine/home.yaml"]).exit_code == 2
