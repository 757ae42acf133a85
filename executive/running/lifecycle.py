"""The life of one run."""

from collections.abc import Callable
from typing import Any

from transitions import Machine

from skills.backports import StrEnum


class Phase(StrEnum):
    IDLE = "idle"
    RUNNING = "running"
    PAUSED = "paused"
    PROTECTIVE_STOP = "protective_stop"
    FINISHED = "finished"


_UNDER_WAY = [Phase.RUNNING, Phase.PAUSED]
# A protective stop is latched: the only way on from it is to finish.
_TRANSITIONS: list[Any] = [
    ["start", Phase.IDLE, Phase.RUNNING],
    ["pause", Phase.RUNNING, Phase.PAUSED],
    ["resume", Phase.PAUSED, Phase.RUNNING],
    ["protect", _UNDER_WAY, Phase.PROTECTIVE_STOP],
    ["finish", [*_UNDER_WAY, Phase.PROTECTIVE_STOP], Phase.FINISHED],
]


class Lifecycle:
    """A `transitions` machine, which adds `state` and a method for each trigger."""

    state: Phase
    start: Callable[[], bool]
    pause: Callable[[], bool]
    resume: Callable[[], bool]
    protect: Callable[[], bool]
    finish: Callable[[], bool]

    def __init__(self) -> None:
        Machine(self, states=Phase, transitions=_TRANSITIONS, initial=Phase.IDLE, auto_transitions=False)
