"""A user's files may have the names of our packages."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from unlatch_entry.clashes import PACKAGES

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def python(*arguments):
    settings = {"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    done = subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, env=os.environ | settings
    )
    return done.returncode, done.stdout + done.stderr


def test_every_package_is_guarded():
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} == {
        *PACKAGES,
        "unlatch",
        "unlatch_entry",
    }


@pytest.mark.parametrize("first", ["", "import trees; "])
def test_a_users_module_is_named_with_the_remedy(first):
    Path("trees.py").touch()
    _, output = python("-c", f"{first}import unlatch")
    sentence = f"{Path.cwd()}/trees.py hides Unlatch's own package 'trees': rename it, say to my_trees.py."
    assert output.endswith(f"ImportError: {sentence}\n")
    assert python("-c", "from unlatch_entry.command import main; main()") == (2, sentence + "\n")


def test_a_folder_of_data_is_no_clash():
    Path("trees").mkdir()
    assert python("-c", "from unlatch_entry.clashes import *; require_own_packages()") == (0, "")


def test_pytest_works_in_a_project_with_a_package_executive():
    Path("executive").mkdir()
    Path("executive/__init__.py").write_text("MINE = True")
    Path("test_mine.py").write_text("from executive import MINE\ndef test_it(): assert MINE")
    command = ("-m", "pytest", "-q", "-p", "unlatch_entry.pytest_plugin")
    assert python(*command)[0] == 0
    Path("door.yaml").write_text("mechanism: {kind: drawer}")
    assert "hides Unlatch's own package 'executive'" in python(*command)[1]
