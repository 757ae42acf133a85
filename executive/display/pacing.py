"""Slows a run down to the speed of someone who watches it."""

import threading
import time
from typing import TYPE_CHECKING

from executive.running.observer import Observer

if TYPE_CHECKING:
    from executive.running.loop import Run

_LONGEST_CATCH_UP = 0.1  # s
_ABORT_POLL = 0.05  # s


class RealTime(Observer):
    """Keeps a simulation from outrunning the wall clock. Its result stays the same."""

    def __init__(self) -> None:
        self._wall_clock_at_zero = -float("inf")

    def sampled(self, run: "Run") -> None:
        if run.station.world is not None:
            lag = time.monotonic() - run.robot.now()
            self._wall_clock_at_zero = max(self._wall_clock_at_zero, lag - _LONGEST_CATCH_UP)
            time.sleep(max(0.0, self._wall_clock_at_zero - lag))


class StartGate:
    """Holds the first tick back until another thread opens it.

    A simulated world stands still meanwhile, so that the wait changes no result. A real robot is paused.
    """

    def __init__(self, run: "Run", is_shut: bool) -> None:
        self._run, self._opened = run, threading.Event()
        if is_shut:
            run.pause()
        else:
            self._opened.set()

    @property
    def is_open(self) -> bool:
        return self._opened.is_set()

    def open(self) -> None:
        if not self.is_open:
            self._run.resume()
            self._opened.set()

    def wait(self) -> None:
        """For the end of an observer's `started`."""
        while self._run.station.world and not (self._opened.wait(_ABORT_POLL) or self._run.is_aborting):
            pass
