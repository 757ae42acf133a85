"""The observers that the options of `unlatch run` ask for. Each is imported only if it is wanted."""

import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from skills.errors import InputError, Problem

if TYPE_CHECKING:
    from executive.results.result import Result
    from executive.running.observer import Observer


@dataclass(frozen=True)
class Wishes:
    record: Path | None
    overwrite: bool
    video: Path | None
    live: bool
    port: int | None
    groot: int | None
    wait: bool

    def __post_init__(self) -> None:
        if self.wait and not (self.live or self.groot):
            raise InputError(Problem("--wait has nobody to wait for", "Add --live or --groot PORT."))
        if self.port is not None and not self.live:
            raise InputError(Problem("--port is that of the live page", "Add --live."))
        if self.record and self.video and self.record.resolve() == self.video.resolve():
            raise InputError(Problem("--record and --video name the same file", "Name two."))


class Watchers:
    """What is opened here closes with the stack. Raises `InputError` for a file or a port."""

    def __init__(self, wishes: Wishes, stack: ExitStack, inputs: Sequence[Path] = ()) -> None:
        self.observers: list[Observer] = []
        self._annotations: list[Callable[[Result], Result]] = []
        if wishes.video:
            from executive.display.video import Video

            self.observers.append(video := Video(wishes.video))
            self._annotations.append(video.noted)
        if wishes.groot:
            from executive.groot.publisher import GrootPublisher

            publisher = GrootPublisher(wishes.groot, wishes.wait and not wishes.live, _announce)
            self.observers.append(stack.enter_context(closing(publisher)))
        if wishes.live:
            from executive.viewer.live import LivePage

            page = LivePage(wishes.port or 0, wishes.wait, _announce)
            self.observers.append(stack.enter_context(closing(page)))
        if wishes.live or wishes.groot:
            from executive.display.pacing import RealTime

            self.observers.append(RealTime())
        if wishes.record:
            from executive.recording.recorder import Recorder

            recorder = stack.enter_context(Recorder(wishes.record, wishes.overwrite, inputs))
            self.observers.append(recorder)
            self._annotations.append(recorder.noted)

    def noted(self, result: "Result") -> "Result":
        """With what became of the files. Call it once the stack has closed."""
        for annotate in self._annotations:
            result = annotate(result)
        return result


def _announce(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
