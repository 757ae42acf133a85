from pathlib import Path

import numpy as np
import pytest
from mcap.writer import Writer
from typer.testing import CliRunner

import unlatch
from executive.cli import app
from executive.recording.reader import Recording, read_recording
from executive.recording.topics import Topic
from executive.viewer.digest import Digest
from executive.viewer.page import replay_page
from skills.errors import InputError


def view(*arguments):
    return CliRunner().invoke(app, ["view", *map(str, arguments)], catch_exceptions=False)


def test_the_page_keeps_the_peak_of_the_force(blocked):
    recording = read_recording(Path(blocked.recording))
    peak = np.linalg.norm(recording.numbers(Topic.WRENCH)[:, :3], axis=1).max()
    force = Digest().of(recording)["force"]
    assert max(force["size"]) == pytest.approx(peak, abs=0.01)
    assert len(force["size"]) < 0.7 * len(recording.raw(Topic.WRENCH))


def test_polling_is_left_out_but_not_a_loop(tree_file, tmp_path):
    loop = '<Repeat num_cycles="4"><Sleep msec="500"/></Repeat>'
    tree = tree_file(f"<ReactiveSequence><AlwaysSuccess/>{loop}</ReactiveSequence>")
    unlatch.run("cabinet", tree=tree, record=tmp_path / "run.mcap")
    events = Digest().of(read_recording(tmp_path / "run.mcap"))["events"]
    pairs = list(zip(events["uid"], events["status"], strict=True))
    assert pairs.count((4, "success")) == 4
    assert pairs.count((2, "success")) < 12  # of forty ticks


def test_a_scenarios_name_is_escaped(blocked, hostile):
    header = read_recording(Path(blocked.recording)).header
    header["scenario"]["name"] = f"{hostile} $script"
    page = replay_page(Recording(header, ()))
    assert "<b>" not in page and "&lt;/script&gt;&lt;b&gt;&quot;x $script" in page


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "is empty"), (b"x,y,z", "not an MCAP"), (None, "Cannot read")]
)
def test_what_is_no_recording_is_refused(content, cause, tmp_path):
    if content is not None:
        (tmp_path / "run.mcap").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        view(tmp_path / "run.mcap")
    assert not (tmp_path / "run.html").exists()


@pytest.mark.parametrize(
    ("topic", "text", "cause"),
    [
        ("/camera", b"{}", "did not write"),
        ("/run", b"[]", "not ours"),
        ("/run", b'{"version": 2}', "format 2"),
    ],
)
def test_other_mcap_files_are_refused(topic, text, cause, tmp_path):
    with (tmp_path / "run.mcap").open("wb") as file:
        writer = Writer(file)
        writer.start()
        writer.add_message(writer.register_channel(topic, "cdr", 0), 0, bytes(8) + text, 0)
        writer.finish()
    with pytest.raises(InputError, match=cause):
        view(tmp_path / "run.mcap")


def test_a_page_never_replaces_a_recording(blocked, tmp_path):
    (other := tmp_path / "other").write_bytes(Path(blocked.recording).read_bytes())
    for output in (blocked.recording, other):
        with pytest.raises(InputError):
            view(blocked.recording, "-o", output)
        assert read_recording(Path(output)).header["seed"] == 0
