"""ROS 2's wire format, little-endian CDR, for messages whose shape is known beforehand.

A general serialiser builds an object for every nested field, which is too slow for the control loop.
Here a message is laid out once, and each sample only fills in its numbers.
"""

import struct
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from executive.recording.definitions import fields_of
from skills.robot.geometry import Array

_PREAMBLE = b"\x00\x01\x00\x00"
_CODES = {"bool": "?", "uint8": "B", "int32": "i", "uint32": "I", "float64": "d"}
_STAMP = struct.Struct("<iI")


class Layout:
    """A stamped message whose `float64` fields vary, in their order, and whose others are fixed.

    `fixed` is nested as the message is. A sequence of `float64` is given by its length, one of
    messages by a list of their fixed parts. Covariances are zero, which in ROS means unknown.
    """

    def __init__(self, message_type: str, **fixed: Any) -> None:
        self._body = bytearray()
        self._stamps: list[int] = []
        slots: list[int] = []
        self._add_message(message_type, fixed, slots)
        self._slots = np.array(slots, dtype=np.intp)
        self._buffer = bytearray(_PREAMBLE + self._body)
        self._numbers = np.frombuffer(self._buffer, "<f8", len(self._body) // 8, len(_PREAMBLE))

    def encode(self, nanoseconds: int, values: Sequence[float] | Array = ()) -> bytes:
        for offset in self._stamps:
            _STAMP.pack_into(self._buffer, offset, *divmod(nanoseconds, 10**9))
        self._numbers[self._slots] = values
        return bytes(self._buffer)

    def decode(self, messages: Sequence[bytes]) -> Array:
        """The varying fields, one row a message. Raises `ValueError` for messages of another shape."""
        rows = np.frombuffer(b"".join(messages), np.uint8).reshape(len(messages), len(self._buffer))
        numbers = rows[:, len(_PREAMBLE) : len(_PREAMBLE) + 8 * len(self._numbers)]
        return np.ascontiguousarray(numbers).view("<f8")[:, self._slots]

    def __len__(self) -> int:
        return len(self._buffer)

    def _add_message(self, message_type: str, fixed: Mapping[str, Any], slots: list[int]) -> None:
        for kind, name in fields_of(message_type):
            kind, bracket, length = kind.removesuffix("]").partition("[")
            value = fixed.get(name)
            if not bracket:
                self._add_field(kind, value, slots)
            elif length:
                self._add_number(kind, 0)
                self._body += bytes((int(length) - 1) * struct.calcsize(_CODES[kind]))
            elif isinstance(value, bytes):
                self._add_number("uint32", len(value))
                self._body += value
            else:
                items = [None] * value if isinstance(value, int) else value or ()
                self._add_number("uint32", len(items))
                for item in items:
                    self._add_field(kind, item, slots)

    def _add_field(self, kind: str, value: Any, slots: list[int]) -> None:
        if kind == "string":
            text = (value or "").encode() + b"\0"
            self._add_number("uint32", len(text))
            self._body += text
        elif kind in _CODES:
            self._add_number(kind, value or 0)
            if kind == "float64":
                slots.append(len(self._body) // 8 - 1)
        else:
            self._add_message(kind, value or {}, slots)
            if kind == "builtin_interfaces/Time":
                self._stamps.append(len(_PREAMBLE) + len(self._body) - _STAMP.size)

    def _add_number(self, kind: str, value: float) -> None:
        packed = struct.pack(f"<{_CODES[kind]}", value)
        self._body += bytes(-len(self._body) % len(packed)) + packed


def encode_string(text: str) -> bytes:
    """A `std_msgs/String`."""
    data = text.encode()
    return b"%b%b%b\0" % (_PREAMBLE, (len(data) + 1).to_bytes(4, "little"), data)


def decode_string(message: bytes) -> str:
    return message[len(_PREAMBLE) + 4 :].rstrip(b"\0").decode()
