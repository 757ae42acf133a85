import pytest
from mcap.writer import Writer

from executive.recording.reader import read_recording
from executive.recording.topics import Topic
from skills.errors import InputError


def test_a_small_file_that_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("executive.recording.reader.LARGEST_RECORDING", 2**21)
    with (tmp_path / "run.mcap").open("wb") as file:
        writer = Writer(file)
        writer.start()
        channel = writer.register_channel(Topic.TOOL.value, "cdr", 0)
        for time in range(3):
            writer.add_message(channel, time, bytes(2**20), time)
        writer.finish()
    with pytest.raises(InputError, match="limit of 2 MiB"):
        read_recording(tmp_path / "run.mcap")
