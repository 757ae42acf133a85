"""Every command keeps the rule of `skills.files.output`."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

from executive.cli import app
from skills.errors import InputError

TREE = '<root BTCPP_format="4"><BehaviorTree ID="M"><Sleep msec="1"/></BehaviorTree></root>'
COMMANDS = [
    *(f"show tree.xml --format {format}" for format in ("text", "dot", "svg", "mermaid")),
    *(f"export {what}" for what in ("palette", "schema", "nodes")),
    "view run.mcap",
]


def invoke(command):
    assert CliRunner().invoke(app, command.split(), catch_exceptions=False).exit_code == 0


@pytest.fixture(autouse=True)
def users_folder(tmp_path, monkeypatch, blocked):
    monkeypatch.chdir(tmp_path)
    Path("run.mcap").symlink_to(blocked.recording)
    for name in ("tree.xml", "mine.xml", "mine.gif", "results.jsonl"):
        Path(name).write_text(TREE)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_replaces_its_own_output_and_no_other_file(command):
    invoke(f"{command} -o out")
    invoke(f"{command} -o out")
    invoke(f"{'export schema' if command != 'export schema' else 'show tree.xml'} -o other")
    for name in ("mine.xml", "other"):
        before = Path(name).read_bytes()
        with pytest.raises(InputError, match="would destroy"):
            invoke(f"{command} -o {name}")
        assert Path(name).read_bytes() == before


@pytest.mark.parametrize(
    "command",
    [
        "run cabinet --video mine.gif",
        "run cabinet --tree tree.xml --record tree.xml --overwrite",
        "test cabinet --results .",
        "serve cabinet --task mine.xml",
    ],
)
def test_long_work_is_refused_before_it_begins(command):
    with pytest.raises(InputError, match="would destroy"):
        invoke(command)
