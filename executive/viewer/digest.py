"""Turns a recording's messages into what the page draws: tables of numbers, and logs of documents."""

from base64 import b64encode
from collections.abc import Iterator
from typing import Any

import numpy as np

from executive.recording.reader import Recording, parse_document
from executive.recording.topics import PATH_POSES, Topic, decode_scan
from executive.recording.views import decode_jpeg
from skills.robot.geometry import Array

_FORCE_INTERVAL = 0.02  # s; the page keeps the largest force of each
_NEXT_TICK = 0.075  # s; transitions that come again within this are a reactive tree's polling
_MOST_SCAN_POINTS = 240
_ESTIMATE = ("threshold", "holding", "angle", "distance", "radius", "radiusSd")
_DOCUMENTS = {
    "blackboard": Topic.BLACKBOARD,
    "conditions": Topic.STOP_CONDITIONS,
    "lifecycle": Topic.LIFECYCLE,
    "margins": Topic.MARGINS,
    "objects": Topic.OBJECTS,
    "views": Topic.VIEW,
    "steps": Topic.STEPS,
    "result": Topic.RESULT,
}


class Digest:
    """Give it a whole recording, or a live run's pieces in order. The page joins the pieces' columns."""

    def __init__(self) -> None:
        self._previous: tuple[float, bytes] = (0.0, b"")

    def of(self, recording: Recording) -> dict[str, dict[str, list[Any]]]:
        tables = {"force": _force(recording), "state": _state(recording), "events": self._events(recording)}
        values = {name: list(recording.documents(topic)) for name, topic in _DOCUMENTS.items()}
        values["path"] = _listed(recording.numbers(Topic.PATH).reshape(-1, PATH_POSES, 7)[..., :2], 3)
        values["scan"] = [_listed(_thinned(decode_scan(scan)), 2) for scan in recording.raw(Topic.SCAN)]
        values["images"] = [b64encode(decode_jpeg(image)).decode() for image in recording.raw(Topic.COLOUR)]
        others = {"path": Topic.PATH, "scan": Topic.SCAN, "images": Topic.COLOUR}
        for name, topic in (_DOCUMENTS | others).items():
            tables[name] = {"time": _listed(recording.times(topic)), "value": values[name]}
        return tables

    def _events(self, recording: Recording) -> dict[str, list[Any]]:
        """A node's return to idle is left out: how it ended is what people want to see."""
        table: dict[str, list[Any]] = {"time": [], "uid": [], "status": [], "note": []}
        for time, batch in self._new_batches(recording):
            for entry in parse_document(batch):
                if entry["status"] != "IDLE":
                    note = {key: entry[key] for key in ("message", "reason", "culprit") if key in entry}
                    table["time"].append(time)
                    table["uid"].append(entry["uid"])
                    table["status"].append(entry["status"].lower())
                    table["note"].append(note or None)
        return table

    def _new_batches(self, recording: Recording) -> Iterator[tuple[float, bytes]]:
        times = _listed(recording.times(Topic.TRANSITIONS))
        for time, batch in zip(times, recording.raw(Topic.TRANSITIONS), strict=True):
            (before, same), self._previous = self._previous, (time, batch)
            if batch != same or time - before > _NEXT_TICK:
                yield time, batch


def _force(recording: Recording) -> dict[str, list[Any]]:
    times, forces = recording.times(Topic.WRENCH), recording.numbers(Topic.WRENCH)[:, :3]
    sizes, intervals = np.linalg.norm(forces, axis=1), np.floor(times / _FORCE_INTERVAL + 1e-6)
    largest_first = np.lexsort((-sizes, intervals))
    peaks = largest_first[np.unique(intervals[largest_first], return_index=True)[1]]
    # The very sample on which a stop fired is needed too, and the last, which is where the page ends.
    moments = np.concatenate((recording.times(Topic.TRANSITIONS), times[-1:]))
    kept = np.union1d(peaks, np.flatnonzero(np.isin(times, moments)))
    return {"time": _listed(times[kept]), "size": _listed(sizes[kept], 2), "vector": _listed(forces[kept], 1)}


def _state(recording: Recording) -> dict[str, list[Any]]:
    estimate, odometry = recording.numbers(Topic.ESTIMATE), recording.numbers(Topic.ODOMETRY)
    base = np.column_stack((odometry[:, :2], 2 * np.arctan2(odometry[:, 5], odometry[:, 6])))
    columns = {
        "time": recording.times(Topic.ESTIMATE),
        **dict(zip(_ESTIMATE, estimate.T, strict=False)),
        "axis": estimate[:, 6:9],
        "origin": estimate[:, 9:12],
        "tool": recording.numbers(Topic.TOOL)[:, :3],
        "base": base,
        "baseSpeed": np.hypot(odometry[:, 7], odometry[:, 8]),
    }
    if recording.header["truth"]:
        truth = recording.numbers(Topic.TRUTH)
        columns |= {"trueOpening": truth[:, 0], "touches": truth[:, 2]}
        columns["joints"] = recording.numbers(Topic.TRUE_JOINTS)
    else:  # in the order of the stick figure's joints
        arm, joints = len(recording.header["robot"]["joints"]), recording.numbers(Topic.JOINTS)[: len(base)]
        lift = joints[:, arm] if recording.header["robot"].get("has_lift", True) else np.zeros(len(joints))
        columns["joints"] = np.column_stack((base[: len(joints)], lift, joints[:, :arm]))
    whole = min(map(len, columns.values()))  # A cut may have fallen between one sample's messages.
    return {name: _listed(column[:whole]) for name, column in columns.items()}


def _thinned(points: Array) -> Array:
    return points[:: len(points) // _MOST_SCAN_POINTS + 1]


def _listed(array: Array, decimals: int = 4) -> list[Any]:
    """JSON has no NaN, so what is unknown becomes null."""
    rounded = np.round(array, decimals).astype(object)
    rounded[~np.isfinite(array)] = None
    return rounded.tolist()
