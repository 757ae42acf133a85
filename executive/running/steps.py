"""Connects a run's steps to the scenario, the blackboard and the referee."""

from typing import Any, get_args

from behaviours.context import Context
from executive.backends.interface import Station
from executive.results.result import StepResult
from executive.scenario.spec import Scenario
from sim_backend.truth import Truth
from skills.errand import StepLog
from skills.task import GoalKind


class StepReport:
    def __init__(self, scenario: Scenario, station: Station, context: Context) -> None:
        self._station, self._errand = station, context.errand
        self._endings: dict[StepLog, tuple[float, Truth | None]] = {}
        if scenario.steps:
            self._errand.plan = [
                (step.goal, station.handle if step.mechanism is None else station.handles[step.mechanism])
                for step in scenario.plan
            ]
        self._errand.on_begin, self._errand.on_end = self._begin, self._end
        context.blackboard.listeners.append(self._note_entry)

    def results(self) -> tuple[StepResult, ...]:
        return tuple(
            StepResult(
                step.belief.name,
                step.goal,
                verdict.outcome,
                verdict.reason,
                verdict.message,
                *self._endings[step],
            )
            for step in self._errand.steps
            if (verdict := step.verdict) is not None
        )

    def _note_entry(self, key: str, value: Any) -> None:
        if key == "goal" and isinstance(value, str) and value in get_args(GoalKind):
            self._errand.set_goal(value)  # type: ignore[arg-type]

    def _begin(self, step: StepLog) -> None:
        if self._station.scorecard is not None:
            self._station.scorecard.begin(step.belief.name, step.belief.perceived, step.goal)

    def _end(self, step: StepLog) -> None:
        station, mechanism = self._station, step.belief.articulation.mechanism
        judge = station.scorecard.end if station.scorecard else station.judge
        truth = judge(mechanism.radius if mechanism else None) if judge else None
        self._endings[step] = round(station.robot.now(), 6), truth
