"""One joint's reports, made continuous, and judged for whether they can be true."""

import math
from dataclasses import dataclass

MOST_AVERAGED = 5  # readings that arrive in one cycle

_RATE_SMOOTHING = 0.015  # s, for a joint whose velocity has to be found from its positions
_FASTER_THAN_RATED = 3.0
_LEAST_JUMP = 0.05  # rad
_UNSEEN_TRAVEL = 0.01  # rad that the velocity adds up to while the position stays the same


@dataclass(slots=True)
class JointReading:
    """A position that the joint cannot have reached is left out, and so ages like a missing one."""

    max_speed: float = math.inf
    radian: float = 1.0
    """The travel that counts as much as a radian."""
    centre: float | None = None
    """For a continuous joint: the position near which its turns are counted from."""
    stamp: float = -math.inf
    position: float = math.nan
    velocity: float = 0.0
    effort: float = math.nan
    mean_effort: float = math.nan
    """Of those that came together. Picking one would alias the servo's ripple into a steady force."""
    efforts_taken: int = 0
    first_turns: float = 0.0
    """What was added to the first position. It is taken off the commands again (rad)."""
    moved_at: float = -math.inf
    """When the position last differed from the one before."""
    changed_at: float = -math.inf
    """When anything did."""
    jump: float = 0.0
    """Of the last position, if that was left out."""
    _unseen: float = 0.0

    def update(self, stamp: float, position: float, velocity: float, effort: float) -> None:
        if stamp < self.stamp:
            return
        before = self.position, self.velocity, self.effort
        if math.isfinite(position) and stamp > self.stamp:
            if math.isnan(self.position):
                self._begin(stamp, position)
            elif not self._move(stamp, position, velocity):
                return
        if math.isfinite(velocity):
            self.velocity = velocity
        if math.isfinite(effort):
            self.efforts_taken = min(self.efforts_taken + 1, MOST_AVERAGED)
            earlier = self.mean_effort if self.efforts_taken > 1 else effort
            self.effort, self.mean_effort = effort, earlier + (effort - earlier) / self.efforts_taken
        if (self.position, self.effort) != before[::2] or (self.velocity == velocity != before[1]):
            self.changed_at = stamp

    def is_frozen(self, age: float) -> bool:
        """Its velocity says that it moves, and its position has not changed for so many seconds."""
        return abs(self._unseen) > _UNSEEN_TRAVEL * self.radian and self.stamp - self.moved_at > age

    def _begin(self, stamp: float, position: float) -> None:
        if self.centre is not None:
            self.first_turns = math.tau * round((self.centre - position) / math.tau)
        self.stamp = self.moved_at = stamp
        self.position = position + self.first_turns

    def _move(self, stamp: float, position: float, velocity: float) -> bool:
        elapsed = stamp - self.stamp
        position += math.tau * round((self.position - position) / math.tau)
        step = position - self.position
        if abs(step) > _FASTER_THAN_RATED * self.max_speed * elapsed + _LEAST_JUMP * self.radian:
            self.jump = step
            return False
        if not math.isfinite(velocity):
            self.velocity += (step - self.velocity * elapsed) / (elapsed + _RATE_SMOOTHING)
        if step:
            self.moved_at, self._unseen = stamp, 0.0
        elif math.isfinite(velocity):
            self._unseen += velocity * elapsed
        self.stamp, self.position, self.jump = stamp, position, 0.0
        return True
