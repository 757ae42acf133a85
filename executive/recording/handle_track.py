"""The handle's path in a recording, for `unlatch fit`."""

from math import inf
from pathlib import Path

from executive.recording.reader import read_recording
from executive.recording.topics import Topic
from executive.results.wording import step_name
from skills.errors import InputError, Problem, warn
from skills.robot.geometry import Array

_HOLDING = 1  # its place in an Estimate


def read_handle_track(path: Path) -> Array:
    """Where the tool was while it held the handle, (n, 3). Raises `InputError`."""
    recording = read_recording(path)
    holding = recording.numbers(Topic.ESTIMATE)[:, _HOLDING] > 0
    steps = {step["index"]: step for step in recording.documents(Topic.STEPS)}
    if len(steps) > 1 and holding.any():
        times = recording.times(Topic.ESTIMATE)
        first = next((step for step in steps.values() if step.get("end", inf) >= times[holding][0]), None)
        if first is not None:
            holding &= times <= first.get("end", inf)
            name = step_name(first["goal"], first["mechanism"])
            warn(
                Problem(
                    f"The run has {len(steps)} steps. This is the track of '{name}' alone", file=str(path)
                )
            )
    points = recording.numbers(Topic.TOOL)[: len(holding), :3][holding]
    if not len(points):
        remedy = "See why with 'unlatch view'."
        raise InputError(Problem("The robot never held the handle in this recording", remedy, str(path)))
    return points
