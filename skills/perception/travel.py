"""Drives base and lift to a viewpoint."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from skills.approach import _Trip
from skills.motion import during
from skills.planning.margin import Surroundings
from skills.planning.standing import Floor
from skills.robot.command import Command
from skills.robot.geometry import Array, norm
from skills.task import Task
from skills.verdict import Outcome, Verdict


class _Errand(_Trip):
    def __init__(self, task: Task, place: Array, lift: float) -> None:
        super().__init__(task)
        self._place, self._lift = place, lift

    def plan(self) -> Generator[Command, None, Verdict | None]:
        self._route = None
        if not self._floor.allows_straight_line(self._task.state.base, self._place):
            self._route = yield from self._find_route()
            if self._route.miss > 0.08:
                return Verdict(Outcome.UNREACHABLE, "no_route", "The base has no way there.")
        self._least_room = self._room_ahead()
        return None

    def _look(self) -> Floor:
        floor = super()._look()
        if self._task.handle.is_located:
            return floor
        return replace(
            floor,
            surroundings=Surroundings(self._limits.footprint, np.empty((0, 2, 2)), floor.surroundings.points),
        )


def travel(task: Task, place: Array, lift: float) -> Generator[Command, None, Verdict | None]:
    trip, moved, most = _Errand(task, place, lift), task.state, 20 + norm(task.force)
    for _ in during(task, 60):
        if not trip.still_holds() and (failure := (yield from trip.plan())):
            return failure
        state = task.state
        if trip.has_arrived(0.02):
            return None
        if norm(task.force) > most:
            return Verdict(Outcome.UNREACHABLE, "obstructed", "The tool met something on the way.")
        if max(norm(state.base - moved.base), abs(state.lift - moved.lift)) > 0.005:
            moved = state
        elif state.time - moved.time > 1.5:
            break
        yield trip.command()
    return Verdict(Outcome.UNREACHABLE, "approach_stalled", "The base did not get there.")
