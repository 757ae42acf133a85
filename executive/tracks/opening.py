"""Chooses the reader for a track: a table, a ROS bag or MCAP file, or a recording of our own."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from executive.recording.topics import Topic
from executive.tracks.bag_messages import CutShortError, is_bag, messages
from executive.tracks.track import Track
from skills.errors import InputError, Problem


def open_track(path: Path, columns: Sequence[str] | None, topic: str | None, unit: str | None) -> Track:
    """Raises `InputError`."""
    if not is_bag(path):
        from executive.tracks.reading import read_track

        if topic is not None:
            remedy = "Leave it out, or choose the position with --columns."
            raise InputError(Problem("--topic is for bags, and this is a table", remedy, str(path)))
        return read_track(path, columns, unit)
    if topic is None and _is_ours(path):
        from executive.recording.handle_track import read_handle_track

        return Track(read_handle_track(path), "the tool's path while it held the handle")
    from executive.tracks.bags import read_bag

    if columns is not None:
        remedy = "Leave it out, or choose the position with --topic."
        raise InputError(Problem("--columns is for tables, and this is a bag", remedy, str(path)))
    return read_bag(path, topic, unit)


def _is_ours(path: Path) -> bool:
    """Our recordings begin with the run's header."""
    with suppress(CutShortError):
        for channel, _ in messages(path):
            return path.is_file() and channel.topic == Topic.RUN
    return False
