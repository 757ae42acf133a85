"""What a fault can see and touch. A fault is a generator that yields once for each physics step."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from sim_backend.engine import TIME_STEP
from sim_backend.fault_spec import Trigger
from sim_backend.world import World
from skills.robot.model import RobotModel
from skills.robot.sensing import Readings

Course: TypeAlias = Iterator[None]
Distortion: TypeAlias = Callable[[Readings], Readings | None]
"""Turns the sensors' readings into those that arrive, or into None if nothing does."""

_MET_WITHIN = 0.01  # m at the handle


@dataclass
class Scene:
    world: World
    model: RobotModel
    steps: int = 0
    distortions: list[Distortion] = field(default_factory=list)
    travel_limits: list[tuple[float, float]] = field(default_factory=list)
    """The least and the largest opening that each block allows."""
    begun: set[Trigger] = field(default_factory=set)

    @property
    def time(self) -> float:
        return self.steps * TIME_STEP

    def opening_of(self, trigger: Trigger) -> float | None:
        return None if trigger.at_opening is None else trigger.at_opening * self.world.mechanism.full_travel

    def until(self, trigger: Trigger) -> Course:
        """Wait until a fault is due, and count it as begun."""
        yield from self.until_due(trigger)
        self.begun.add(trigger)

    def until_met(self, obstacle: Trigger, opening: float) -> Course:
        """What stands in the way from the start counts as begun once the mechanism has come to it."""
        mechanism = self.world.mechanism
        side = 1 if opening > mechanism.opening else -1
        while side * (opening - mechanism.opening) * mechanism.lever_arm > _MET_WITHIN:
            yield
        self.begun.add(obstacle)

    def until_due(self, trigger: Trigger) -> Course:
        """Wait for a time, or until the mechanism passes an opening from either side."""
        mechanism, opening = self.world.mechanism, self.opening_of(trigger)
        if opening is None:
            yield from self.pause((trigger.at_time or 0.0) - self.time)
        elif abs(opening - mechanism.opening) > 1e-4:
            below = mechanism.opening < opening
            while (mechanism.opening < opening) == below:
                yield

    def pause(self, duration: float | None) -> Course:
        """Wait for some seconds, or with None for ever."""
        start = self.time
        while duration is None or self.time - start < duration - TIME_STEP / 2:
            yield
