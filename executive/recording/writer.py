"""Writes messages to an MCAP file from a thread of its own, so that the disk never holds up control."""

import json
import threading
from collections import deque
from contextlib import suppress
from pathlib import Path

from mcap.writer import Writer

from executive.recording.definitions import schema_name, schema_text
from executive.recording.topics import FORMAT_VERSION, Message, Topic

# A killed run loses what came since the last flush. Both clocks count: a simulation outruns the wall
# clock, and a node that hangs stops the robot's.
_FLUSH_NANOSECONDS, _FLUSH_WALL_SECONDS = 400_000_000, 0.4
_LONGEST_BACKLOG = 500_000  # messages; some twenty minutes of a run
_CLOSING_PATIENCE = 20.0  # s


class FileWriter:
    """After any error of the disk it drops what it is sent, and `problem` says why."""

    def __init__(self, path: Path, overwrite: bool) -> None:
        self._path, self._mode = path, "wb" if overwrite else "xb"
        self._backlog: deque[Message] = deque()
        self._wake = threading.Event()
        self._closing = False
        self._flush_due = 0
        self._thread = threading.Thread(target=self._work, name="recording", daemon=True)
        self.problem: str | None = None
        self.saved_until: float | None = None
        """The robot's time of the last message that is in the file (s)."""

    def send(self, message: Message) -> None:
        if self.problem is not None:
            return
        self._backlog.append(message)
        if message.nanoseconds < self._flush_due:
            return
        self._flush_due = message.nanoseconds + _FLUSH_NANOSECONDS
        self._wake.set()
        if self._thread.ident is None:  # Only now, so that a run that never starts leaves an old file alone.
            self._thread.start()
        if len(self._backlog) > _LONGEST_BACKLOG:
            self.problem = "the disk does not keep up"

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        if self._thread.ident is not None:
            self._thread.join(_CLOSING_PATIENCE)
        if self._thread.is_alive():
            self.problem = "the disk does not answer"

    def _work(self) -> None:
        try:
            file = self._path.open(self._mode)
            try:
                self._write(Writer(file))
            finally:
                with suppress(OSError):  # It would only repeat the error of the last write.
                    file.close()
        except OSError as error:
            self.problem = error.strerror or str(error)
            self._backlog.clear()

    def _write(self, writer: Writer) -> None:
        writer.start(profile="ros2", library="unlatch")
        writer.add_metadata("unlatch", {"version": str(FORMAT_VERSION)})
        schemas: dict[str, int] = {}
        channels: dict[Topic, int] = {}
        is_last = False
        while not is_last:
            self._wake.wait(_FLUSH_WALL_SECONDS)
            self._wake.clear()
            is_last, newest = self._closing, None
            for _ in range(len(self._backlog)):
                topic, newest, data = self._backlog.popleft()
                if topic not in channels:
                    kind = topic.message_type
                    if kind not in schemas:
                        text = schema_text(kind).encode()
                        schemas[kind] = writer.register_schema(schema_name(kind), "ros2msg", text)
                    channels[topic] = writer.register_channel(topic, "cdr", schemas[kind], _offer(topic))
                writer.add_message(channels[topic], newest, data, newest)
            if newest is not None:
                writer.flush()
                self.saved_until = newest / 1e9
        writer.finish()
        writer.flush()


def _offer(topic: Topic) -> dict[str, str]:
    """The quality of service with which `ros2 bag play` publishes it. Policies are numbers, as in Humble."""
    for_ever = {"sec": 9223372036, "nsec": 854775807}
    profile = {
        "history": 1,  # keep last
        "depth": 10,
        "reliability": 1,  # reliable
        "durability": 1 if topic.is_latched else 2,  # transient local, or volatile
        "deadline": for_ever,
        "lifespan": for_ever,
        "liveliness": 1,  # automatic
        "liveliness_lease_duration": for_ever,
        "avoid_ros_namespace_conventions": False,
    }
    return {"offered_qos_profiles": json.dumps([profile])}  # JSON is YAML too.
