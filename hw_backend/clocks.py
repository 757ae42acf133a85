"""The two clocks of a link: the computer's own, or a simulator's on /clock."""

import threading
import time
from collections.abc import Callable

POLL = 0.0002  # s between two looks for a simulator's time

_LONGEST_PAUSE = 15.0  # s of real time
_REMINDER = 0.05  # s of real time
_ON_TIME = 1e-6  # s; /clock is rounded


class WallClock:
    def stamp(self) -> float:
        return time.time()

    def steady(self) -> float:
        return time.monotonic()

    def sleep_until(self, steady: float) -> None:
        time.sleep(max(0.0, steady - time.monotonic()))


class SimulatedClock(WallClock):
    """A simulator that has paused for long is not waited for: time goes on, and so a run ends in a stop."""

    def __init__(
        self, newest: Callable[[], float | None], ask_for: Callable[[float], None] = lambda stamp: None
    ) -> None:
        """`newest` gives the last time that has arrived since it was called before.

        `ask_for` is told the stamp that is being waited for, again and again, as a message may be lost.
        """
        self._newest, self._ask_for = newest, ask_for
        self._stamp: float | None = None
        self._steady = self._overdue = 0.0
        self._lock = threading.Lock()

    def stamp(self) -> float:
        self._update()
        return (self._stamp or 0.0) + self._overdue

    def steady(self) -> float:
        self._update()
        return self._steady + self._overdue

    def sleep_until(self, steady: float) -> None:
        seen, ticked_at, asked_at = self._steady, time.monotonic(), -_REMINDER
        while (left := steady - self.steady()) > _ON_TIME:
            now = time.monotonic()
            if self._steady != seen:
                seen, ticked_at = self._steady, now
            if self._overdue or now - ticked_at > _LONGEST_PAUSE:
                time.sleep(left)
                self._overdue += left
                continue
            if now - asked_at >= _REMINDER:
                asked_at = now
                self._ask_for((self._stamp or 0.0) + left)
            time.sleep(POLL)

    def _update(self) -> None:
        with self._lock:
            if (stamp := self._newest()) is not None and stamp != self._stamp:
                step = 0.0 if self._stamp is None else max(0.0, stamp - self._stamp)
                self._steady += step + self._overdue
                self._stamp, self._overdue = stamp, 0.0
