"""The two clocks of a link: the computer's own, or a simulator's on /clock."""

import time
from collections.abc import Callable

_POLL = 0.0005  # s
_LONGEST_PAUSE = 5.0  # s of real time


class WallClock:
    def stamp(self) -> float:
        return time.time()

    def steady(self) -> float:
        return time.monotonic()

    def sleep_until(self, steady: float) -> None:
        time.sleep(max(0.0, steady - time.monotonic()))


class SimulatedClock(WallClock):
    """A simulator that has paused for long is not waited for: time goes on, and so a run ends in a stop."""

    def __init__(self, newest: Callable[[], float | None]) -> None:
        """`newest` gives the last time that has arrived since it was called before."""
        self._newest = newest
        self._stamp: float | None = None
        self._steady, self._ticked_at = 0.0, time.monotonic()

    def stamp(self) -> float:
        self._update()
        return (self._stamp or 0.0) + self._overdue

    def steady(self) -> float:
        self._update()
        return self._steady + self._overdue

    def sleep_until(self, steady: float) -> None:
        while self.steady() < steady - 1e-9:
            time.sleep(_POLL)

    @property
    def _overdue(self) -> float:
        return max(0.0, time.monotonic() - self._ticked_at - _LONGEST_PAUSE)

    def _update(self) -> None:
        if (stamp := self._newest()) is not None and stamp != self._stamp:
            step = 0.0 if self._stamp is None else max(0.0, stamp - self._stamp)
            self._steady += step + self._overdue
            self._stamp, self._ticked_at = stamp, time.monotonic()
