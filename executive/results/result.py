"""The result of one run, version 1."""

from dataclasses import asdict, dataclass, field
from typing import Any

from sim_backend.truth import Truth
from skills.verdict import Outcome

RESULT_VERSION = 1


@dataclass(frozen=True)
class EstimateSummary:
    kind: str
    """`revolute` or `prismatic`."""
    radius: float | None
    radius_sd: float | None
    axis: tuple[float, ...]
    opening_deg: float | None = None
    """As the robot believes it: the final one, or the widest when passing through."""
    opening_m: float | None = None
    opening_sd: float | None = None
    """One standard deviation, in the opening's unit."""


@dataclass(frozen=True)
class StepResult:
    mechanism: str | None
    """Its name; None for a scenario's only mechanism, if that has none."""
    goal: str
    outcome: Outcome
    reason: str
    message: str
    sim_time: float
    """When it ended."""
    truth: Truth | None
    """The referee's view of this step alone, when it ended."""


@dataclass(frozen=True)
class Result:
    scenario: str
    seed: int
    outcome: Outcome
    reason: str
    message: str
    node: str | None
    """The node that decided the outcome."""
    sim_time: float
    wall_time: float
    estimate: EstimateSummary | None
    truth: Truth | None
    """The referee's view; None on hardware."""
    nodes: tuple[str, ...]
    """The ID of every action and stop condition that started, in order."""
    stop_latency: float | None = None
    """Longest time from a stop condition firing to the command that stops the motion (s)."""
    figures: dict[str, float] = field(default_factory=dict)
    """What the skills measured with the robot's own sensors, by name."""
    notes: tuple[str, ...] = ()
    """What the user should know, such as a fault that never began or what was repaired in a model."""
    recording: str | None = None
    steps: tuple[StepResult, ...] = ()
    """Each that began, in order."""

    def to_json(self) -> dict[str, Any]:
        return {"version": RESULT_VERSION, **asdict(self)}
