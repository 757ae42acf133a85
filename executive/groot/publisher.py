"""The observer behind `--groot`: version 2 of the protocol of BehaviorTree.CPP's Groot2Publisher.

A request is six bytes (protocol, kind, number), and perhaps a second frame. The reply repeats them,
adds the tree's UUID, and has its content in a second frame. Nothing here can change the run.
"""

import math
import struct
import threading
import time
import uuid
from collections.abc import Callable
from typing import TYPE_CHECKING

import msgpack
import zmq

from behaviours.context import Transition
from behaviours.node import FAILURE, IDLE, RUNNING, SUCCESS, Node
from executive.display.pacing import StartGate
from executive.groot.tree_document import TreeDocument
from executive.recording.plain import plain_value
from executive.running.observer import Observer
from skills.errors import InputError, Problem

if TYPE_CHECKING:
    from executive.running.loop import Run

_REQUEST_SIZE, _LONGEST_FRAME = 6, 2**20  # bytes
_STATUS = struct.Struct("<HB")
_CODES = {IDLE: 0, RUNNING: 1, SUCCESS: 2, FAILURE: 3}
_IDLE_AFTER = 10  # added to the code of the status that an idle node had before
_POLL = 50  # ms
_LAST_CALL = 1.0  # s after a monitor's latest request, for it to see how the tree ended


class GrootPublisher(Observer):
    """Close it after the run."""

    def __init__(self, port: int, wait: bool, announce: Callable[[str], None]) -> None:
        self._port, self._wait, self._announce = port, wait, announce
        self._uuid = uuid.uuid4().bytes
        self._asked_at = -math.inf
        self._closing = False
        self._thread = threading.Thread(target=self._serve, name="groot", daemon=True)
        self._zmq = zmq.Context()
        self._socket = self._zmq.socket(zmq.REP)
        self._socket.setsockopt(zmq.MAXMSGSIZE, _LONGEST_FRAME)
        try:
            self._socket.bind(f"tcp://127.0.0.1:{port}")
        except zmq.ZMQError as error:
            self._zmq.destroy(linger=0)
            cause = f"Cannot listen on port {port}: {zmq.strerror(error.errno or 0)}"
            raise InputError(Problem(cause, "Give --groot another.")) from error

    def started(self, run: "Run") -> None:
        self._document = TreeDocument(run.tree)
        self._codes = {node.uid: _CODES[IDLE] for node in run.tree.nodes}
        self._gate = StartGate(run, self._wait)
        run.context.listeners.append(self._note)
        self._thread.start()
        self._announce(f"Groot2 can connect to 127.0.0.1:{self._port}" + (" (waiting)" if self._wait else ""))
        self._gate.wait()

    def close(self) -> None:
        time.sleep(max(0.0, self._asked_at + _LAST_CALL - time.monotonic()))
        self._closing = True
        if self._thread.is_alive():
            self._thread.join()
        self._zmq.destroy(linger=0)

    def _note(self, transition: Transition[Node]) -> None:
        is_idle = transition.new is IDLE
        code = _IDLE_AFTER + _CODES[transition.old] if is_idle else _CODES[transition.new]
        self._codes[transition.node.uid] = code

    def _serve(self) -> None:
        while not self._closing:
            if self._socket.poll(_POLL):
                self._socket.send_multipart(self._reply(*self._socket.recv_multipart()))
                self._asked_at = time.monotonic()

    def _reply(self, request: bytes, *arguments: bytes) -> list[bytes]:
        if len(request) != _REQUEST_SIZE:
            return [b"error", b"A request has six bytes."]
        header = request + self._uuid
        match request[1:2]:
            case b"T":
                return [header, self._document.xml.encode(errors="replace")]
            case b"S":
                statuses = b"".join(_STATUS.pack(uid, code) for uid, code in self._codes.copy().items())
                self._gate.open()
                return [header, statuses]
            case b"B":
                return [header, self._blackboards(b"".join(arguments).decode(errors="replace"))]
            case b"D":  # list the hooks
                return [header, b"[]"]
            case b"A" | b"X":  # remove or disable all hooks
                return [header]
        return [
            b"error",
            b"Unlatch serves the tree, its status and its blackboards. For breakpoints use --live.",
        ]

    def _blackboards(self, names: str) -> bytes:
        """Those named, between semicolons; all if none is."""
        wanted = names.split(";")
        return msgpack.packb(
            {
                name: {key: plain_value(value) for key, value in board.entries().items()}
                for name, board in self._document.blackboards.items()
                if name in wanted or not names
            }
        )
