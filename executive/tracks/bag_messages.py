"""The messages in a ROS bag or an MCAP file, one at a time, so that its size does not matter."""

import json
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from mcap import records
from mcap.stream_reader import StreamReader

from skills.errors import InputError, Problem

_MCAP_MAGIC = b"\x89MCAP0\r\n"
_SUFFIXES = (".mcap", ".db3", ".bag")
_LARGEST_RECORD = 2**28  # bytes; a damaged length must not ask for all the memory


class Channel(NamedTuple):
    topic: str
    type_name: str
    encoding: str
    schema_encoding: str
    schema: bytes


class CutShortError(Exception):
    """The messages so far are good, and the rest cannot be read."""


def is_bag(path: Path) -> bool:
    return path.is_dir() or path.suffix.casefold() in _SUFFIXES or _is_mcap(path)


def messages(path: Path) -> Iterator[tuple[Channel, bytes]]:
    """Raises `InputError`, or `CutShortError` after the last message that can be read."""
    if not path.exists():
        raise InputError(Problem("No such file", "Check the path.", str(path)))
    files = [path]
    if path.is_dir() and not (path / "metadata.yaml").is_file():  # the recorder was killed
        files = sorted((file for file in path.glob("*") if file.suffix in _SUFFIXES), key=_split_number)
        if not files:
            raise InputError(Problem("This folder is not a ROS bag", "Name a file in it.", str(path)))
    begun = False
    try:
        for file in files:
            for message in _mcap_messages(file) if _is_mcap(file) else _rosbag_messages(file):
                begun = True
                yield message
    except Exception as error:  # each layer of each format fails in its own way
        if begun:
            raise CutShortError from error
        remedy = "Name the .mcap or .db3 file in it." if path.is_dir() else "Check that it is whole."
        cause = f"Cannot read the recording: {str(error) or 'it is cut short'}"
        raise InputError(Problem(cause, remedy, str(path))) from error


@cache
def decoder(channel: Channel) -> Callable[[bytes], Any]:
    """Turns a channel's bytes into objects whose fields are attributes. Raises whatever its library does."""
    if channel.encoding == "json":
        return lambda data: json.loads(data, object_hook=lambda fields: SimpleNamespace(**fields))
    if channel.encoding == "protobuf":
        from mcap_protobuf.decoder import DecoderFactory

        schema = records.Schema(1, channel.schema, channel.schema_encoding, channel.type_name)
        if decode := DecoderFactory().decoder_for(channel.encoding, schema):
            return decode
    if channel.encoding in ("cdr", "ros1"):
        return _ros_decoder(channel)
    raise ValueError(f"the encoding '{channel.encoding}' is not read")


def _ros_decoder(channel: Channel) -> Callable[[bytes], Any]:
    from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

    name = channel.type_name if "/msg/" in channel.type_name else channel.type_name.replace("/", "/msg/")
    definition = channel.schema.decode()
    store = get_typestore(Stores.EMPTY if definition else Stores.LATEST)  # bags before Iron have none
    if "idl" in channel.schema_encoding:
        for part in filter(str.strip, re.split(r"={80}\nIDL: .*\n", definition)):
            store.register(get_types_from_idl(part))
    elif definition:
        store.register(get_types_from_msg(definition, name))
    deserialize = store.deserialize_cdr if channel.encoding == "cdr" else store.deserialize_ros1
    return lambda data: deserialize(data, name)


def _is_mcap(path: Path) -> bool:
    """A pipe is not read, since that would use it up."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(_MCAP_MAGIC)) == _MCAP_MAGIC
    except OSError:
        pass
    return False


def _split_number(file: Path) -> tuple[int, str]:
    return len(file.name), file.name


def _mcap_messages(path: Path) -> Iterator[tuple[Channel, bytes]]:
    schemas = {0: records.Schema(0, b"", "", "")}
    channels: dict[int, Channel] = {}
    with path.open("rb") as file:
        for record in StreamReader(file, validate_crcs=True, record_size_limit=_LARGEST_RECORD).records:
            if isinstance(record, records.Message):
                yield channels[record.channel_id], record.data
            elif isinstance(record, records.Schema):
                schemas[record.id] = record
            elif isinstance(record, records.Channel):
                schema = schemas[record.schema_id]
                channels[record.id] = Channel(
                    record.topic, schema.name, record.message_encoding, schema.encoding, schema.data
                )


def _rosbag_messages(path: Path) -> Iterator[tuple[Channel, bytes]]:
    from rosbags import rosbag1, rosbag2

    is_ros1 = path.is_file() and path.suffix.casefold() == ".bag"
    reader = rosbag1.Reader(path) if is_ros1 else rosbag2.Reader(path)
    with reader:
        for connection, _, data in reader.messages():
            definition, encoding = connection.msgdef, "ros1" if is_ros1 else "cdr"
            schema = definition.format.name.lower(), definition.data.encode()
            yield Channel(connection.topic, connection.msgtype, encoding, *schema), data
