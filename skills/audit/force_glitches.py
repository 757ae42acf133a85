"""Keeps a single wild reading of the force sensor from the controllers and the stop conditions."""

import math
from dataclasses import replace

from skills.robot.geometry import norm
from skills.robot.state import RobotState

_DOUBTED_FOR = 0.0095  # s; one sample at the control rate, with room for jitter


class GlitchFilter:
    """A jump, or a NaN, counts once it has lasted 10 ms. Until then the last good wrench stands in."""

    def __init__(self, jump: float, state: RobotState) -> None:
        self._jump, self._good = jump, state
        self._doubted_since: float | None = None
        self.glitches = 0
        """How many have come and gone."""

    def filtered(self, state: RobotState) -> RobotState:
        good = self._good
        if norm(state.force - good.force) <= self._jump and math.isfinite(norm(state.moment)):
            self.glitches += self._doubted_since is not None
        else:
            if self._doubted_since is None:
                self._doubted_since = state.time
            if state.time - self._doubted_since < _DOUBTED_FOR:
                return replace(state, force=good.force, moment=good.moment)
            if not math.isfinite(norm(state.force) + norm(state.moment)):
                return state
        self._good, self._doubted_since = state, None
        return state
