"""The observer behind `--live`. The control loop only queues messages; the server's threads digest them."""

import json
import math
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from executive.display.pacing import StartGate
from executive.recording.reader import Recording, parse_document
from executive.recording.tap import Tap
from executive.recording.topics import Message, Topic
from executive.results.result import Result
from executive.viewer.clicking import Clicks
from executive.viewer.digest import Digest
from executive.viewer.page import live_page
from executive.viewer.server import LiveServer
from executive.viewer.steering import Steering
from skills.errors import UnlatchError

if TYPE_CHECKING:
    from executive.running.loop import Run

_GONE_AFTER = 3.0  # s; a browser wakes a tab in the background about once a second
_LAST_CALL = 0.3  # s, for the last answer to go out, and for a second tab


class LivePage(Tap):
    """Close it after the run. An open page then has all of the run, and goes on as a replay."""

    def __init__(self, port: int, wait: bool, announce: Callable[[str], None]) -> None:
        self._sample_messages: list[Message] = []
        super().__init__(self._sample_messages.append)
        self._wait, self._announce = wait, announce
        self._queue: deque[list[Message]] = deque()
        self._digest, self._digesting = Digest(), threading.Lock()
        self._pieces: list[str] = []
        self._asked_at = self._end_sent_at = -math.inf
        self._clicks = Clicks()
        self.pointer = self._clicks.ask
        self._server = LiveServer(port, self)

    def started(self, run: "Run") -> None:
        super().started(run)
        if self.problem:
            raise UnlatchError(f"The live page cannot show this run: {self.problem}")
        self._header = parse_document(self._sample_messages[0].data)
        gate = StartGate(run, self._wait)
        self._steering = Steering(run, gate)
        self._publish()
        self._server.start()
        self._announce(
            f"Live at {self._server.url}" + (" (waiting: press Start there)" if self._wait else "")
        )
        gate.wait()

    def sampled(self, run: "Run") -> None:
        super().sampled(run)
        self._publish()

    def finished(self, run: "Run", result: Result) -> None:
        super().finished(run, result)
        self._publish()

    def close(self) -> None:
        """Waits a moment for a page that is open to fetch the end."""
        deadline = self._asked_at + _GONE_AFTER
        while self._end_sent_at < 0 and time.monotonic() < deadline:
            time.sleep(_LAST_CALL / 10)
        time.sleep(max(0.0, self._end_sent_at + _LAST_CALL - time.monotonic()))
        self._server.close()

    def page(self) -> str:
        self._asked_at = time.monotonic()
        return live_page(self._header)

    def updates(self, first: int) -> str:
        """JSON: the pieces from a number on, the number of the next, and the state of the steering."""
        self._asked_at = time.monotonic()
        status = self._steering.status() | {"question": self._clicks.question}
        with self._digesting:
            if messages := [message for _ in range(len(self._queue)) for message in self._queue.popleft()]:
                tables = self._digest.of(Recording(self._header, messages))
                self._pieces.append(json.dumps(tables, separators=(",", ":")))
                if messages[-1].topic is Topic.RESULT:
                    self._end_sent_at = time.monotonic()
            pieces, status["next"] = self._pieces[first:], len(self._pieces)
        return f'{json.dumps(status)[:-1]},"pieces":[{",".join(pieces)}]}}'

    def obey(self, command: Any) -> None:
        match command:
            case {"action": "click", "question": question, "pixel": pixel}:
                self._clicks.answer(question, pixel)
            case _:
                self._steering.obey(command)

    def _publish(self) -> None:
        """A sample's messages go together, so that every piece has whole rows."""
        self._queue.append(self._sample_messages.copy())
        self._sample_messages.clear()
