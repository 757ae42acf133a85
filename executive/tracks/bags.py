"""Read a handle's path from a ROS bag, or from any program's MCAP file."""

import re
from collections import defaultdict
from contextlib import suppress
from operator import attrgetter
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from executive.tracks.bag_messages import Channel, CutShortError, decoder, messages
from executive.tracks.frames import Frames
from executive.tracks.layout import moves
from executive.tracks.track import Track, without_gaps
from executive.tracks.units import METRES_PER_UNIT
from skills.errors import InputError, Problem, suggest
from skills.robot.geometry import Array

_PLACES = ("pose.pose.position", "pose.position", "position", "point", "transform.translation", "translation")
_GETTERS = [attrgetter(*(f"{place}.{axis}" for axis in "xyz")) for place in _PLACES]
_BARE = attrgetter("x", "y", "z")
_VECTOR = attrgetter("vector.x", "vector.y", "vector.z")
_FRAME = [attrgetter("header.frame_id"), attrgetter("frame_id")]
_NOT_THE_HANDLE = re.compile(r"odom|amcl|base|goal|target|cmd|command|desired|setpoint|plan")
_VECTORS = re.compile(r"Vector3|Quaternion")
_TF = "/tf:"
_GAP = (np.nan,) * 3


def read_bag(path: Path, topic: str | None = None, unit: str | None = None) -> Track:
    """The positions on a topic, or of the frame `/tf:NAME`. Raises `InputError`.

    With no topic, it is the only one whose position moves.
    """
    bag = _Bag(path, topic)
    name = bag.only_moving() if topic is None else bag.named(topic)
    if len(frames := bag.frames_of[name]) > 1:
        bag.refuse(
            f"{name} changes between the frames {', '.join(sorted(frames))}", "Record it in one frame."
        )
    points = bag.points(name) * METRES_PER_UNIT[unit or "m"]
    source = f"topic {name}" + "".join(f" in frame {frame}" for frame in frames if frame)
    kept = without_gaps(points, path, source, "If it is not the handle's position, choose another --topic.")
    notes = ("The recording is cut short or damaged; what comes before that was read.",) * bag.is_cut_short
    doubt = f"Only {name} moves, and its name is not a handle's. If it is the handle, add --topic {name}."
    doubts = (doubt,) if topic is None and _NOT_THE_HANDLE.search(name) else ()
    return Track(kept, source, skipped=len(points) - len(kept), doubts=doubts, notes=notes)


class _Bag:
    def __init__(self, path: Path, wanted: str | None) -> None:
        self._path, self._wanted = path, wanted
        self._positions: dict[str, list[tuple[float, ...]]] = defaultdict(list)
        self._others: dict[str, str] = {}
        """Each topic that has no position, and why."""
        self._tf = Frames()
        self.frames_of: dict[str, set[str]] = defaultdict(set)
        self.is_cut_short = False
        try:
            for channel, data in messages(path):
                if channel.topic not in self._others:
                    self._take(channel, data)
        except CutShortError:
            self.is_cut_short = True

    def points(self, name: str) -> Array:
        return np.array(self._positions[name]) if name in self._positions else self._tf.path(name[len(_TF) :])

    def named(self, topic: str) -> str:
        for name in self._choices():
            if _is_same(name, topic) or name == _TF + topic:
                return name
        if topic.strip("/") == "tf" and self._tf.names:
            return self._only_moving([_TF + frame for frame in self._tf.names])
        reason = next((why for name, why in self._others.items() if _is_same(name, topic)), None)
        cause = f"{topic} has no position: {reason}" if reason else f"There is no topic {topic}"
        self.refuse(cause, suggest(topic, self._choices()) or self._what_there_is())

    def only_moving(self) -> str:
        if not self._choices():
            self.refuse("No topic holds a position", self._what_there_is())
        moving = [name for name in self._positions if moves(self.points(name), (0, 1, 2))]
        if moving and not (self._tf.names and all(map(_NOT_THE_HANDLE.search, moving))):
            return self._only_moving(moving)
        return self._only_moving(self._choices())

    def refuse(self, cause: str, remedy: str) -> NoReturn:
        raise InputError(Problem(cause, remedy, str(self._path)))

    def _choices(self) -> list[str]:
        return [*self._positions, *(_TF + frame for frame in self._tf.names)]

    def _only_moving(self, names: list[str]) -> str:
        moving = [name for name in names if moves(self.points(name), (0, 1, 2))] or names[:1]
        if len(moving) > 1:
            options = " or ".join(f"--topic {name}" for name in moving)
            self.refuse("Several positions move in this recording", f"Choose the handle's: {options}.")
        return moving[0]

    def _what_there_is(self) -> str:
        topics = "; ".join(f"{name}: {why}" for name, why in self._others.items()) or "no messages"
        return f"Record the handle as a pose, a point or a transform. The recording has {topics}."

    def _take(self, channel: Channel, data: bytes) -> None:
        topic, reason = channel.topic, f"it is a {channel.type_name or 'message of no type'}"
        try:
            message = decoder(channel)(data)
            if channel.type_name.endswith("/TFMessage") or channel.type_name.endswith("/tfMessage"):
                self._tf.add(message.transforms, static=topic.endswith("_static"))
                return
            is_wanted = self._wanted is not None and _is_same(topic, self._wanted)
            if channel.type_name.endswith("/Path"):  # each message holds the whole path so far
                self._positions[topic] = [_position(pose, bare=False) or _GAP for pose in message.poses] or [
                    _GAP
                ]
                return
            position = _position(message, bare=is_wanted or not _VECTORS.search(channel.type_name))
        except Exception as error:  # of any decoder, on a damaged message or an unknown type
            position, reason = None, f"it cannot be decoded ({error})"
        if position is None and topic not in self._positions:
            self._others[topic] = reason
            return
        self._positions[topic].append(position or _GAP)
        for frame_of in _FRAME if position else ():
            with suppress(AttributeError):
                self.frames_of[topic].add(str(frame_of(message)))


def _position(message: Any, *, bare: bool) -> tuple[float, ...] | None:
    """A bare vector may be a force or a velocity, so the caller says whether it counts."""
    for getter in (*_GETTERS, _BARE, _VECTOR) if bare else _GETTERS:
        with suppress(AttributeError):
            return tuple(np.nan if value is None else float(value) for value in getter(message))
    return None


def _is_same(topic: str, other: str) -> bool:
    return topic.lstrip("/") == other.lstrip("/")
