"""How a skill, a stop condition or a whole run ended."""

from dataclasses import dataclass

from skills.backports import StrEnum


class Outcome(StrEnum):
    """The executive's own belief about what became of the task."""

    OPENED = "opened"
    PASSED_THROUGH = "passed_through"
    CLOSED = "closed"
    DONE = "done"
    LOCKED = "locked"
    BLOCKED = "blocked"
    SLIPPED = "slipped"
    NO_HANDLE = "no_handle"
    UNREACHABLE = "unreachable"
    TIMEOUT = "timeout"
    ABORTED = "aborted"
    FAULT = "fault"
    FAILED = "failed"

    @property
    def is_success(self) -> bool:
        return self in (Outcome.OPENED, Outcome.PASSED_THROUGH, Outcome.CLOSED, Outcome.DONE)


@dataclass(frozen=True)
class Verdict:
    """An outcome with its cause. A step that merely did its part ends with `Outcome.DONE`."""

    outcome: Outcome
    reason: str
    """A name that programs can match, such as `force_threshold`."""
    message: str = ""
    """One plain sentence with the figures."""
    node: str | None = None
    """The tree node that it came from; the tree fills this in."""

    @property
    def is_success(self) -> bool:
        return self.outcome.is_success
