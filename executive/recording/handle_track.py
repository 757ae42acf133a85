"""The handle's path in a recording, for `unlatch fit`."""

from pathlib import Path

from executive.recording.reader import read_recording
from executive.recording.topics import Topic
from skills.errors import InputError, Problem
from skills.robot.geometry import Array

_HOLDING = 1  # its place in an Estimate


def read_handle_track(path: Path) -> Array:
    """Where the tool was while it held the handle, (n, 3). Raises `InputError`."""
    recording = read_recording(path)
    holding = recording.numbers(Topic.ESTIMATE)[:, _HOLDING] > 0
    points = recording.numbers(Topic.TOOL)[: len(holding), :3][holding]
    if not len(points):
        remedy = "See why with 'unlatch view'."
        raise InputError(Problem("The robot never held the handle in this recording", remedy, str(path)))
    return points
