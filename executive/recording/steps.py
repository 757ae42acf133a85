"""The beginnings and ends of a run's steps, as the documents of `/run/steps`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from skills.errand import StepLog
from skills.verdict import Verdict

if TYPE_CHECKING:
    from executive.running.loop import Run
    from sim_backend.mechanism import SimMechanism

_DECIMALS = 4


class StepChanges:
    """A document replaces an earlier one with the same `index`: the step has ended, or led up to another."""

    def __init__(self, run: "Run") -> None:
        self._run = run
        self._told: dict[int, tuple[StepLog, Verdict | None]] = {}
        self._beginnings: dict[StepLog, dict[str, Any]] = {}

    def since_last_asked(self) -> Iterator[dict[str, Any]]:
        steps = self._run.errand.steps
        for index in range(max(0, min(len(self._told), len(steps)) - 1), len(steps)):
            step, verdict = state = steps[index], steps[index].verdict
            if self._told.get(index) == state:
                continue
            self._told[index] = state
            if step not in self._beginnings:
                self._beginnings[step] = self._beginning(step)
            document = {"index": index, **self._beginnings[step]}
            if verdict is not None:
                ending = {"outcome": verdict.outcome, "reason": verdict.reason, "message": verdict.message}
                document |= {"end": round(self._run.robot.now(), _DECIMALS), **ending}
            yield document

    def _beginning(self, step: StepLog) -> dict[str, Any]:
        world, name = self._run.station.world, step.belief.name
        return {
            "goal": step.goal,
            "mechanism": name,
            "start": round(self._run.robot.now(), _DECIMALS),
            "truth": world and true_joint(world.mechanisms.get(name, world.referee.mechanism)),
        }


def true_joint(mechanism: "SimMechanism") -> dict[str, Any]:
    return {
        "handle": mechanism.handle.position.round(_DECIMALS).tolist(),
        "axis": mechanism.axis.round(_DECIMALS).tolist(),
        "hinge": mechanism.hinge.round(_DECIMALS).tolist() if mechanism.revolute else None,
        "radius": mechanism.radius,
    }
