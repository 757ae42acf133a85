"""Judges a run step by step: each step gets a referee of its own, and the run their sum."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Literal

from sim_backend.referee import Criteria
from sim_backend.truth import Truth
from sim_backend.world import World
from skills.robot.geometry import norm
from skills.robot.handle import Handle

_Goal = Literal["open", "pass_through", "close"]
_PEAKS = ("peak_force", "excess_force", "peak_moment", "peak_speed", "arm_force")


class Scorecard:
    def __init__(
        self, world: World, criteria: Criteria, plan: Sequence[tuple[str | None, _Goal]] = ()
    ) -> None:
        """`plan` has the steps that the scenario asks for by name, if it does."""
        self._world, self._criteria, self._plan = world, criteria, plan
        self._name = next(iter(world.mechanisms))
        self._has_begun = False
        self._earlier: list[Truth] = []
        self._reached: list[tuple[str | None, _Goal]] = []

    def begin(self, name: str | None, handle: Handle, goal: _Goal) -> None:
        """Turn to a new step. A handle with no name is taken to be that of the nearest mechanism."""
        mechanisms = self._world.mechanisms
        if name not in mechanisms:
            name = min(mechanisms, key=lambda key: norm(mechanisms[key].handle.position - handle.position))
        if self._has_begun or name != self._name:
            self._earlier.append(self._world.referee.truth(self._criteria, None))
            self._world.turn_referee_to(mechanisms[name])
        self._name, self._criteria, self._has_begun = name, replace(self._criteria, goal=goal), True

    def end(self, estimated_radius: float | None) -> Truth:
        """The truth of the step that has just ended."""
        truth = self._world.referee.truth(self._criteria, estimated_radius)
        if truth.goal_reached:
            self._reached.append((self._name, self._criteria.goal))
        return truth

    def truth(self, estimated_radius: float | None) -> Truth:
        """Of the whole run: the last step's opening, and the counts and peaks of all."""
        last = self._world.referee.truth(self._criteria, estimated_radius)
        every, reached = [*self._earlier, last], iter(self._reached)
        counts = [field.name for field in fields(Truth) if field.name.endswith("collisions")]
        return replace(
            last,
            goal_reached=last.goal_reached and all(step in reached for step in self._plan),
            passed_through=any(truth.passed_through for truth in every),
            **{name: sum(getattr(truth, name) for truth in every) for name in counts},
            **{name: max(getattr(truth, name) for truth in every) for name in _PEAKS},
        )
