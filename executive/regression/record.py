"""What is kept of one case: its result and the verdict on it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from executive.regression.cases import Case
from executive.regression.judging import Mismatch, judge
from executive.results.wording import step_lines
from skills.verdict import Outcome


@dataclass(frozen=True)
class Attempt:
    """What came back from a worker: a result in its JSON form, or why there is none."""

    result: dict[str, Any] | None = None
    error: str | None = None
    recording: bytes = field(default=b"", repr=False, compare=False)
    """The MCAP file, as far as it got."""


@dataclass(frozen=True)
class Record:
    name: str
    scenario: str
    seed: int
    parameters: dict[str, Any]
    failures: tuple[Mismatch, ...]
    reproduce: str
    result: dict[str, Any] | None
    recording: str | None = None
    """Kept of a failure, even of a crash or a hang."""

    @classmethod
    def of(cls, case: Case, attempt: Attempt, plugins: Sequence[Path] = ()) -> "Record":
        scenario = case.scenario
        if attempt.result is None:
            failures = [Mismatch("run", "a result", f"none: {attempt.error}", tolerable=False)]
        else:
            failures = judge(scenario.expect, attempt.result)
        command = case.command(plugins)
        return cls(
            case.name, scenario.name, scenario.seed, case.parameters, tuple(failures), command, attempt.result
        )

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Record":
        own = {name: stored[name] for name in cls.__dataclass_fields__ if name in stored}
        own["failures"] = tuple(Mismatch(**failure) for failure in own["failures"])
        return cls(**own)

    def to_json(self) -> dict[str, Any]:
        return {"passed": self.passed, **asdict(self)}

    @property
    def passed(self) -> bool:
        return not self.failures

    @property
    def tolerable(self) -> bool:
        """Whether a sweep's `min_success_rate` may excuse all that went wrong."""
        return all(failure.tolerable for failure in self.failures)

    @property
    def outcome(self) -> str:
        return self.result["outcome"] if self.result else "error"

    @property
    def succeeded(self) -> bool:
        """Whether the task was done, be that what the scenario expects or not."""
        return self.result is not None and Outcome(self.outcome).is_success

    @property
    def peak_force(self) -> float | None:
        return self.result["truth"]["peak_force"] if self.result and self.result["truth"] else None

    @property
    def sim_time(self) -> float | None:
        return self.result["sim_time"] if self.result else None

    @property
    def notes(self) -> list[str]:
        return self.result["notes"] if self.result else []

    @property
    def steps(self) -> list[str]:
        """A line for each step of an errand."""
        return list(step_lines(self.result.get("steps", ()))) if self.result else []

    def explanation(self) -> list[str]:
        """Expected and got, the node that decided, and how to repeat the run."""
        lines = [str(failure) for failure in self.failures]
        if result := self.result:
            place = f" at node {result['node']}" if result["node"] else ""
            lines.append(
                f"ended {self.outcome} ({result['reason']}){place}: {result['message']}".rstrip(": ")
            )
            lines += self.steps
        if self.recording:
            lines.append(f"recording: {self.recording}")
        return [*lines, f"reproduce: {self.reproduce}"]
