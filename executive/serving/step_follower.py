"""Turns the referee from one of a scenario's steps to the next, for a server that cannot see the tree."""

from collections import deque

from executive.scenario.spec import Scenario
from sim_backend.scorecard import Scorecard
from sim_backend.truth import Truth
from sim_backend.world import World
from skills.robot.geometry import Array, norm


class StepFollower:
    """A step is over once its goal is met and the tool is no nearer to its handle than to the next one's."""

    def __init__(self, scenario: Scenario, world: World, scorecard: Scorecard) -> None:
        self._world, self._scorecard, self._steps = world, scorecard, deque(scenario.plan)
        self._begin()

    @property
    def is_at_last_step(self) -> bool:
        return len(self._steps) == 1

    def follow(self, tool: Array) -> None:
        """`tool` is where the tool point is."""
        mechanisms = [self._world.mechanisms[self._steps[index].mechanism] for index in (0, 1)]
        present, coming = (norm(each.handle_now().position - tool) for each in mechanisms)
        if coming <= present and self._scorecard.end(None).goal_reached:
            self._steps.popleft()
            self._begin()

    def truth(self, estimated_radius: float | None) -> Truth:
        self._scorecard.end(estimated_radius)
        return self._scorecard.truth(estimated_radius)

    def _begin(self) -> None:
        step = self._steps[0]
        self._scorecard.begin(step.mechanism, self._world.mechanisms[step.mechanism].handle, step.goal)
