"""Reads a recording, also one that was cut off."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from mcap import records
from mcap.stream_reader import StreamReader

from executive.recording.cdr import decode_string
from executive.recording.topics import FORMAT_VERSION, Message, Topic, layouts
from skills.errors import InputError, Problem
from skills.robot.geometry import Array

LARGEST_RECORDING = 2**30
"""Bytes of memory for a recording's messages, which are all held at once."""

_MESSAGE_OVERHEAD = 150  # bytes
_MAGIC = b"\x89MCAP0\r\n"
_LARGEST_RECORD = 2**28  # bytes; a damaged length must not ask for all the memory
_HOW_TO_RECORD = "Make one with 'unlatch run SCENARIO --record FILE.mcap'."

_layouts = lru_cache(maxsize=1)(layouts)  # A live run comes in many small pieces.


class Recording:
    """The header of a run, and some or all of its messages."""

    def __init__(self, header: dict[str, Any], messages: Iterable[Message]) -> None:
        self.header = header
        true_joints = [part["joint"]["name"] for part in header["parts"] if part["joint"]]
        robot = header["robot"]
        urdf_joints, root = tuple(robot.get("urdf_joints", ())), robot.get("root", "base_link")
        self._layouts = _layouts(tuple(robot["joints"]), tuple(true_joints), urdf_joints, root)
        self._messages: dict[Topic, list[Message]] = defaultdict(list)
        for message in messages:
            self._messages[message.topic].append(message)

    def times(self, topic: Topic) -> Array:
        return np.array([message.nanoseconds for message in self._messages[topic]]) / 1e9

    def raw(self, topic: Topic) -> list[bytes]:
        return [message.data for message in self._messages[topic]]

    def numbers(self, topic: Topic) -> Array:
        """One row a message, with its `float64` fields in their order."""
        return self._layouts[topic].decode(self.raw(topic))

    def documents(self, topic: Topic) -> Iterator[Any]:
        return map(parse_document, self.raw(topic))


def parse_document(message: bytes) -> Any:
    return json.loads(decode_string(message), parse_constant=lambda _: None)


def is_recording(path: Path) -> bool:
    """By its first bytes, or else by its name. A pipe is not read, since that would use it up."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                if file.read(len(_MAGIC)) == _MAGIC:
                    return True
    except OSError:
        pass
    return path.suffix.casefold() == ".mcap"


def read_recording(path: Path) -> Recording:
    """Raises `InputError`."""

    def refusal(cause: str, remedy: str = _HOW_TO_RECORD) -> InputError:
        return InputError(Problem(cause, remedy, str(path)))

    try:
        with path.open("rb") as file:
            if (start := file.read(len(_MAGIC))) != _MAGIC:
                raise refusal("This is not an MCAP file" if start else "The file is empty")
            messages, size = [], 0
            for message in _messages(file):
                messages.append(message)
                if (size := size + len(message.data) + _MESSAGE_OVERHEAD) > LARGEST_RECORDING:
                    cause = f"The recording unpacks to more than the limit of {LARGEST_RECORDING >> 20:,} MiB"
                    raise refusal(cause, "Open it in Foxglove, or record shorter runs.")
    except OSError as error:
        raise refusal(f"Cannot read the file: {error.strerror}", "Check its name.") from error
    first = next((message for message in messages if message.topic is Topic.RUN), None)
    if first is None:
        raise refusal("Unlatch did not write this MCAP file, or its beginning is damaged")
    try:
        header = parse_document(first.data)
        if (version := header["version"]) != FORMAT_VERSION:
            cause = f"The recording has format {version}, and this Unlatch reads format {FORMAT_VERSION}"
            raise refusal(cause, "Upgrade Unlatch.")
        return Recording(header, messages)
    except (ValueError, KeyError, TypeError) as error:
        raise refusal(f"Unlatch did not write this MCAP file: its {Topic.RUN} topic is not ours") from error


def _messages(file: BinaryIO) -> Iterator[Message]:
    known = {topic.value: topic for topic in Topic}
    topics: dict[int, Topic | None] = {}
    reader = StreamReader(file, skip_magic=True, validate_crcs=True, record_size_limit=_LARGEST_RECORD)
    try:
        for record in reader.records:
            if isinstance(record, records.Message):
                if topic := topics.get(record.channel_id):
                    yield Message(topic, record.log_time, record.data)
            elif isinstance(record, records.Channel):
                topics[record.id] = known.get(record.topic)
    except OSError:
        raise
    except Exception:  # A cut raises one of many errors, from mcap, struct or zstd. What came before is good.
        return
