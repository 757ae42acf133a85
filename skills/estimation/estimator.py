"""The estimate that the robot keeps up to date while it pulls."""

import math

import numpy as np

from skills.estimation.fit import fit_knots
from skills.estimation.knots import FINEST_SPACING_M, MOST_KNOTS, Knot
from skills.estimation.mechanism import Mechanism
from skills.priors import DoorPriors
from skills.robot.geometry import Array

_GLITCH_M = 0.05
_NOISE_MEMORY_SAMPLES = 50
_SQUARED_KINK_PER_VARIANCE = 18  # a second difference has six times the variance, on each of three axes


class MechanismEstimator:
    """Averages tool positions into a bounded number of knots, and refits at each new one.

    Only positions at the front of the track count, so pausing or moving back changes nothing.
    """

    def __init__(self, priors: DoorPriors | None = None) -> None:
        self._priors = priors or DoorPriors()
        self.estimate: Mechanism | None = None
        """None until the handle has moved; a new object after every refit."""
        self._knots: list[Knot] = []
        self._spacing = FINEST_SPACING_M
        self._start: list[float] | None = None
        self._noise = _NoiseGauge()
        self._grip = 0
        # Places along the track are distances from its start.
        self._gripped_at: float | None = None
        self._stretch_begins_at = 0.0
        self._sum = np.zeros(3)
        self._count = 0

    def add(self, point: Array) -> None:
        """Take in the tool's position (m, in a fixed frame with z up)."""
        position = point.tolist()
        if not self._noise.accepts(position):  # one far point would put the front out of reach for good
            return
        if self._start is None:
            self._start = position
        place = math.dist(position, self._start)
        if self._gripped_at is None:
            self._gripped_at = place
        if place < self._stretch_begins_at:
            return
        if place >= self._stretch_begins_at + self._spacing:
            self._close_stretch(self._gripped_at)
            self._stretch_begins_at = place
        self._sum += point
        self._count += 1

    def skip(self) -> None:
        """The tool let go and gripped again: later points may be offset from the earlier ones."""
        if self.estimate is None:
            self._knots, self._start, self._stretch_begins_at = [], None, 0.0
        else:
            self._grip += 1
        self._gripped_at = None
        self._noise.interrupt()
        self._sum, self._count = np.zeros(3), 0

    def forget(self, distance: float) -> Array | None:
        """Drop the end of the present grip's track (m). Returns where the track now ends, if anywhere."""
        knots = self._knots
        if not knots or knots[-1].grip != self._grip or self._start is None:
            return None
        end = self._sum / self._count if self._count else knots[-1].point
        while len(knots) > 1 and knots[-2].grip == self._grip and math.dist(knots[-2].point, end) < distance:
            knots.pop()
        self.estimate = fit_knots(knots, self._priors)
        self._stretch_begins_at = math.dist(knots[-1].point, self._start) + self._spacing / 2
        self._sum, self._count = np.zeros(3), 0
        self._noise.interrupt()
        return knots[-1].point

    def _close_stretch(self, gripped_at: float) -> None:
        if not self._count:
            return
        held_for = max(self._stretch_begins_at + self._spacing / 2 - gripped_at, 0.0)
        noise = math.sqrt(self._noise.variance / self._count)
        self._knots.append(Knot(self._sum / self._count, noise, held_for, self._grip))
        self._sum, self._count = np.zeros(3), 0
        self.estimate = fit_knots(self._knots, self._priors) or self.estimate
        if len(self._knots) == MOST_KNOTS:
            self._knots = list(map(_merged, self._knots[::2], self._knots[1::2]))
            self._spacing *= 2


class _NoiseGauge:
    """The white noise of a stream of positions, from their second differences."""

    def __init__(self) -> None:
        self.variance = 0.0
        self._samples = 0
        self._recent: list[list[float]] = []

    def accepts(self, position: list[float]) -> bool:
        """Measure a position, unless it is a glitch: not finite, or a leap from the one before."""
        recent, self._recent = self._recent, [*self._recent[-1:], position]
        if not math.dist(position, recent[-1] if recent else position) < _GLITCH_M:
            return False
        if len(recent) == 2 and math.dist(*recent) < _GLITCH_M:
            kink = math.dist(position, [2 * last - older for older, last in zip(*recent, strict=True)])
            self._samples = min(self._samples + 1, _NOISE_MEMORY_SAMPLES)
            self.variance += (kink**2 / _SQUARED_KINK_PER_VARIANCE - self.variance) / self._samples
        return True

    def interrupt(self) -> None:
        self._recent = []


def _merged(first: Knot, second: Knot) -> Knot:
    if first.grip != second.grip:
        return first
    noise = math.hypot(first.noise, second.noise) / 2
    return Knot((first.point + second.point) / 2, noise, (first.held_for + second.held_for) / 2, first.grip)
