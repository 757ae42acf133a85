"""The path of least resistance, from the tool's velocity (Lutscher et al. 2010, section II-C)."""

from collections import deque

import numpy as np

from skills.robot.geometry import Array, norm, unit


class DirectionFilter:
    """d = v_filt / |v_filt|, with v_filt the moving average of the measured velocity over a window.

    Until the average leaves the dead zone, the direction stays what it was: before the mechanism
    breaks away, the velocity is only noise and the give of arm and grip. The paper puts the dead zone on
    each sample, where noise would leak through at 1 cm/s. An average that points backwards is a rebound
    from a stop and is ignored too, or the robot would turn round and shut what it has opened.
    """

    def __init__(self, direction: Array, window: float, dead_zone: float, period: float) -> None:
        self.direction = unit(direction)
        self._dead_zone = dead_zone
        self._samples = deque([np.zeros(3)] * max(1, round(window / period)))
        self._sum = np.zeros(3)

    def update(self, velocity: Array) -> Array:
        self._samples.append(velocity)
        self._sum = self._sum + velocity - self._samples.popleft()
        average = self._sum / len(self._samples)
        if norm(average) > self._dead_zone and average.dot(self.direction) > 0:
            self.direction = unit(average)
        return self.direction
