import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from executive.cli import app
from skills.errors import InputError

UNLATCH = [sys.executable, "-m", "executive.cli"]
TREE = '<root BTCPP_format="4"><BehaviorTree ID="Main">{}</BehaviorTree></root>'
NOISY_NODE = """
import ctypes
from behaviours.node import SUCCESS, Action
print("noise at import")

class Noisy(Action):
    def on_start(self):
        print("noise from Python")
        ctypes.CDLL(None).puts(b"noise from C, which stays in its buffer until the exit")
        return SUCCESS
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def spawn(*arguments):
    return subprocess.run([*UNLATCH, *arguments], capture_output=True, text=True)


def test_help_imports_nothing_heavy():
    probe = (
        "import sys, executive.cli; print({'numpy', 'pydantic', 'pybullet', 'py_trees'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", probe], text=True) == "set()\n"


def test_json_is_all_that_reaches_standard_output():
    Path("nodes.py").write_text(NOISY_NODE)
    Path("tree.xml").write_text(TREE.format("<Noisy/>"))
    done = spawn("run", "cabinet", "--tree", "tree.xml", "--plugin", "nodes.py", "--seed", "7", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["outcome"], result["seed"]) == (0, "done", 7)
    assert "noise from C" in done.stderr


def test_bad_input_exits_with_2_and_no_traceback():
    Path("door.yaml").write_text("mechanism:\n  kind: drawer\n  mass: 4,5")
    done = spawn("run", "door.yaml", "--json")
    assert done.returncode == 2
    assert done.stderr == "door.yaml:3: 'mechanism.mass' is '4,5', with a decimal comma. Write 4.5.\n"
    assert json.loads(done.stdout)["problems"][0]["line"] == 3


def test_a_world_that_cannot_be_built_is_blamed_on_its_file():
    Path("near.yaml").write_text("mechanism: {kind: cabinet_door}\nrobot: {start: {distance: 0.35}}")
    with pytest.raises(InputError, match=r"^near\.yaml: the robot would start inside"):
        invoke("run", "near.yaml")


def test_a_failed_task_exits_with_1_and_says_why():
    Path("tree.xml").write_text(TREE.format('<AlwaysFailure name="[bold]give up"/>'))
    done = invoke("run", "cabinet", "--tree", "tree.xml")
    assert done.exit_code == 1
    assert "cabinet: failed" in done.stdout and "[bold]give up" in done.stdout
    assert "0 degrees open," in done.stdout


def test_the_opening_of_a_door_to_pass_through_is_called_its_widest():
    Path("tree.xml").write_text(TREE.format("<AlwaysFailure/>"))
    assert "degrees open at the widest" in invoke("run", "room_door", "--tree", "tree.xml").stdout


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*UNLATCH, "export", "schema"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_terminal_shows_the_live_tree_and_ctrl_c_stops_the_run():
    Path("tree.xml").write_text(TREE.format('<Sleep name="nap" msec="9000000"/>'))
    command = [*UNLATCH, "run", "cabinet", "--tree", "tree.xml", "--set", "limits.time=600"]
    screen, terminal = pty.openpty()
    with subprocess.Popen(command, stdout=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        while b"> nap" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        while b"of real time" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert process.returncode == 130
    assert all(words in shown for words in (b"force", b"opening", b"aborted (interrupted"))


def test_everything_that_is_listed_passes_check():
    listed = json.loads(invoke("list", "--json").stdout)
    assert "Approach" in listed["nodes"] and "Sequence" in listed["standard_nodes"]
    assert all(all(listed[group].values()) for group in ("scenarios", "suites", "trees", "robots"))
    assert "jain_kemp" in invoke("list").stdout
    done = invoke("check", *listed["scenarios"], *listed["suites"], *listed["trees"], *listed["robots"])
    [roll] = done.stderr.splitlines()
    assert done.exit_code == 0 and "modular.yaml" in roll and "turns no knob" in roll


def test_check_reports_every_file_of_a_folder_at_once():
    Path("tree.xml").write_text(TREE.format("\n<Aproach/>"))
    Path("door.yaml").write_text(
        "tree: opn\nrobot: {model: mine.yaml}\nmechanism:\n  joint: j\n  urdf: a.urdf"
    )
    Path("arm.yaml").write_text("base: {drive: legs}")
    Path("package.xml").write_text("<package/>")
    done = invoke("check", ".")
    assert done.exit_code == 2 and "package.xml" not in done.output
    for words in (
        "tree.xml:2",
        "'Approach'",
        "door.yaml:1",
        "'open'",
        "door.yaml:2",
        "door.yaml:5",
        "'legs'",
    ):
        assert words in done.stderr


def test_show_draws_but_never_over_its_input():
    Path("tree.xml").write_text(TREE.format("<Unheard/>"))
    assert "Unheard" in invoke("show", "tree.xml").stdout
    invoke("show", "open", "-o", "open.svg")
    assert ElementTree.parse("open.svg").getroot().tag.endswith("svg")
    with pytest.raises(InputError, match="destroy an input"):
        invoke("show", "tree.xml", "-o", "tree.xml")


def test_the_palette_declares_our_nodes():
    palette = ElementTree.fromstring(invoke("export", "palette").stdout)
    assert palette.find("TreeNodesModel/Action[@ID='Approach']") is not None


def test_a_cabinet_is_opened_without_loading_what_is_slow_to_load():
    probe = (
        "import sys, unlatch; assert unlatch.run('cabinet').outcome == 'opened';"
        "print({'lark', 'scipy.linalg', 'scipy.ndimage', 'scipy.sparse', 'scipy.spatial'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", probe]
    # The first run of a robot fills the cache of its collision shapes, for which it may need them.
    assert any(subprocess.check_output(command, text=True) == "set()\n" for _ in range(2))
