"""All that is believed of one mechanism."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from skills.belief.articulation import Articulation
from skills.planning.base_path import BasePath
from skills.planning.doorway import Doorway
from skills.planning.wall import Wall
from skills.priors import DoorPriors
from skills.robot.geometry import Array, yaw_rotation
from skills.robot.handle import Handle
from skills.robot.state import RobotState, Scan

_AJAR = 0.03  # m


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


class Belief:
    """Handle, joint, opening and grip. Anyone may read its attributes; only its methods change them."""

    def __init__(self, handle: Handle, priors: DoorPriors, name: str | None = None) -> None:
        self.name, self.priors = name, priors
        self.perceived = handle
        """The handle as the robot was told it, or saw it."""
        self.articulation = Articulation(priors)
        self.grip = Grip()
        self.closed_scan: Scan | None = None
        """The last scan before the mechanism moved."""
        self.held_scan: Scan | None = None
        """The last scan with the handle in the tool."""
        self.wall: Wall | None = None
        """The wall to which the leaf is askew, until the opening is counted from it."""
        self.path: BasePath | None = None
        """The latest plan for the base."""
        self.adapted_threshold: float | None = None
        """The threshold to which an earlier try at this pull had tightened (N)."""
        self.obstacles_met = 0
        """How often a motion of the mechanism has been blocked."""
        self.is_remembered = False
        """An earlier step has learnt its joint, so it needs no trials."""

    def __str__(self) -> str:
        joint = self.articulation.mechanism
        if joint is None:
            what = "joint unknown"
        else:
            what = "a slide" if joint.radius is None else f"a hinge at {joint.radius:.2f} m"
        return f"{self.name or 'mechanism'}: {what}, {self.articulation.describe()} open"

    @property
    def handle(self) -> Handle:
        """Where the handle is now."""
        told, articulation = self.perceived, self.articulation
        if articulation.point is None:
            return told
        rotation = articulation.rotation
        direction = None if told.direction is None else rotation @ told.direction
        return replace(told, position=articulation.point, normal=rotation @ told.normal, direction=direction)

    @property
    def is_ajar(self) -> bool:
        return self.articulation.distance > _AJAR

    @property
    def doorway(self) -> Doorway | None:
        """None unless the mechanism is a door that swings sideways."""
        mechanism, start = self.articulation.mechanism, self.articulation.start
        if mechanism is None or start is None:
            return None
        return Doorway.of(mechanism, start, self.perceived.normal, self.priors.max_overhang)

    def track(self, state: RobotState, force: Array) -> None:
        """Take in a sample in which the tool feels the handle."""
        if not self.grip.turning:
            self.articulation.update(state.tool.position)
            self.articulation.note_force(force)
            self.held_scan = state.scan

    def take_hold(self, state: RobotState, rotation: Array) -> None:
        """Note that the tool has the handle, and the orientation at which it was aimed."""
        self.grip = Grip(True, self.articulation.rotation.T @ rotation, lean=self.grip.lean)
        if self.articulation.mechanism is None:
            self.closed_scan = state.scan
        self.articulation.begin(state.tool.position)

    def let_go(self) -> None:
        self.grip = replace(self.grip, held=False)

    def lose_hold(self) -> None:
        """Note that the handle has slipped out."""
        if self.grip.held:
            self.let_go()
            self.articulation.rewind()

    def note_miss(self) -> None:
        self.grip = replace(self.grip, misses=self.grip.misses + 1)

    def note_obstacle(self) -> None:
        """Count a blocked motion, unless the mechanism has not moved yet."""
        self.obstacles_met += self.is_ajar

    def begin_turning(self) -> None:
        """Stop tracking the tool, which now turns the handle."""
        self.grip = replace(self.grip, turning=True)

    def end_turning(self) -> None:
        self.grip = replace(self.grip, turning=False)

    @contextmanager
    def leaning(self, angle: float) -> Iterator[None]:
        """Note that the tool turns in its grip, about the vertical. It is not tracked meanwhile."""
        self.grip = replace(self.grip, lean=angle, turning=True)
        try:
            yield
        finally:
            self.end_turning()
        self.articulation.resume()

    def follow(self, path: BasePath | None) -> None:
        self.path = path

    def tighten_threshold(self, force: float) -> None:
        self.adapted_threshold = force

    def see_wall(self, wall: Wall | None) -> None:
        self.wall = wall

    def square_up(self) -> None:
        """Take the closed leaf to lie in the wall."""
        assert self.wall is not None and self.articulation.start is not None
        back, told = yaw_rotation(-self.wall.leaf_turn), self.perceived
        direction = None if told.direction is None else back @ told.direction
        self.perceived = replace(
            told, position=self.articulation.start, normal=back @ told.normal, direction=direction
        )
        self.grip, self.wall = replace(self.grip, rotation=back @ self.grip.rotation), None

    def find_shut_at(self, point: Array) -> None:
        """Restart the track: the door stood ajar, and a trial has shut it with its handle at a point."""
        self.articulation = Articulation(self.priors)
        self.articulation.begin(point)
        self.square_up()

    def start_over(self) -> None:
        """Reset the estimate: the mechanism is shut again, and the slip has spoilt the track."""
        self.articulation, self.path, self.adapted_threshold = Articulation(self.priors), None, None
        self.grip = replace(self.grip, lean=0.0)
