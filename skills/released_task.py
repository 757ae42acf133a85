"""The members that `Task` was released with, for users' skills. Each leads to its present owner."""

from dataclasses import replace
from operator import attrgetter
from typing import Any

from skills.belief.belief import Belief
from skills.robot.geometry import Array
from skills.robot.state import RobotState


def _forwarded(path: str) -> Any:
    return property(attrgetter(path), lambda task, value: _assign(task, path.split("."), value))


def _assign(owner: Any, path: list[str], value: Any) -> None:
    """Set a nested attribute. A frozen dataclass on the way is replaced by a changed copy."""
    name, *below = path
    if below:
        inner = getattr(owner, name)
        if isinstance(inner, Belief):
            return _assign(inner, below, value)
        value = replace(inner, **{below[0]: value})
    setattr(owner, name, value)


class ReleasedMembers:
    belief: Belief
    state: RobotState

    perceived = _forwarded("belief.perceived")
    progress = _forwarded("belief.articulation")
    closed_scan = _forwarded("belief.closed_scan")
    held_scan = _forwarded("belief.held_scan")
    wall = _forwarded("belief.wall")
    path = _forwarded("belief.path")
    adapted_threshold = _forwarded("belief.adapted_threshold")
    obstacles_met = _forwarded("belief.obstacles_met")
    is_ajar = _forwarded("belief.is_ajar")
    doorway = _forwarded("belief.doorway")
    gripped = _forwarded("belief.grip.held")
    grip_rotation = _forwarded("belief.grip.rotation")
    turning = _forwarded("belief.grip.turning")
    lean = _forwarded("belief.grip.lean")
    misses = _forwarded("belief.grip.misses")
    force_threshold = _forwarded("supervision.force_threshold")
    is_planning = _forwarded("supervision.is_planning")

    def start_over(self) -> None:
        self.belief.start_over()

    def lose_hold(self) -> None:
        self.belief.lose_hold()

    def take_hold(self, rotation: Array) -> None:
        self.belief.take_hold(self.state, rotation)
