"""What a backend is, and what it hands to a run."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from executive.scenario.spec import Scenario
from sim_backend.truth import Truth
from skills.perception.pointing import Pointer
from skills.robot.handle import Handle
from skills.robot.interface import Robot
from skills.robot.model import RobotModel

if TYPE_CHECKING:
    from sim_backend.scorecard import Scorecard
    from sim_backend.world import World


@dataclass(frozen=True)
class Station:
    """A robot that stands ready in front of a mechanism."""

    robot: Robot
    handle: Handle
    """As perceived."""
    judge: Callable[[float | None], Truth] | None = None
    """The referee, given the estimated radius. There is none on hardware."""
    world: "World | None" = None
    """The simulated world, for observers that draw it."""
    notes: tuple[str, ...] = ()
    """What the user should know about the set-up."""
    closing_notes: Callable[[], tuple[str, ...]] = tuple
    """The same, of what is known only once the run has ended."""
    handles: Mapping[str, Handle] = field(default_factory=dict)
    """Of each of the scenario's `mechanisms`, by name. `handle` is the first step's."""
    scorecard: "Scorecard | None" = None
    """The simulator's referee for single steps. Without it, `judge` is asked when each ends."""
    pointer: Pointer | None = None
    """A simulated user, who clicks on the handle for `task.find: click`."""


class Backend(ABC):
    """Something that trees can drive. A plugin adds one by subclassing this."""

    NAME: ClassVar[str]
    """What `--backend` calls it."""

    @abstractmethod
    def connect(self, scenario: Scenario, model: RobotModel, gui: bool) -> Station:
        """Get a robot ready, without moving it."""
