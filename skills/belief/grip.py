"""What is believed of the tool's hold on a handle."""

from dataclasses import dataclass, field

import numpy as np

from skills.robot.geometry import Array


@dataclass(frozen=True, eq=False)
class Grip:
    """How the tool holds the handle."""

    held: bool = False
    """From when the handle has been caught until it is let go."""
    rotation: Array = field(default_factory=lambda: np.eye(3))
    """The tool's orientation in this grip, were the mechanism closed."""
    turning: bool = False
    """The handle is turned, so the tool's path is not the mechanism's."""
    lean: float = 0.0
    """How far the tool has been turned in its grip, to clear a jamb (rad)."""
    misses: int = 0
    """Failed tries at the handle since it was last held."""
    touches: tuple[tuple[int, Array], ...] = ()
    """Where the tool landed in those tries, by their number."""
    thickness: float = 0.0
    """The fingers' gap when they had closed (m)."""
    nearer_of_two: Array | None = None
    """Where the wanted handle would be, if what the fingers enclosed was two."""
    slips: int = 0
    """How often the handle has slipped out."""

    @property
    def has_touched(self) -> bool:
        """Whether the tool has landed on something in the present try."""
        return any(attempt == self.misses for attempt, _ in self.touches)
