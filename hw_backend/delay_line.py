"""Holds values back for a while."""

from collections import deque

from skills.robot.geometry import Array


class DelayLine:
    def __init__(self, delay: float, first: Array) -> None:
        self._delay, self._waiting = delay, deque[tuple[float, Array]]()
        self.newest = self.delayed = first

    def put(self, now: float, value: Array) -> None:
        self.newest = value
        self._waiting.append((now, value))
        while self._waiting and self._waiting[0][0] + self._delay <= now:
            self.delayed = self._waiting.popleft()[1]
