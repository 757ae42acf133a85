"""The working modes of one joint module (Ahmad, Zhang and Liu 2012, section V-D)."""

from collections.abc import Callable
from typing import Any

from transitions import Machine

from skills.backports import StrEnum


class Mode(StrEnum):
    BRAKED = "braked"
    ACTIVE = "active"
    """It tracks a reference."""
    PASSIVE = "passive"
    """It turns freely, with its friction compensated."""


_TRANSITIONS: list[Any] = [
    ["activate", [Mode.BRAKED, Mode.PASSIVE], Mode.ACTIVE],
    ["free", [Mode.BRAKED, Mode.ACTIVE], Mode.PASSIVE, "_is_guided"],
    ["brake", [Mode.ACTIVE, Mode.PASSIVE], Mode.BRAKED],
]


class JointModes:
    """A `transitions` machine, which adds `state` and a method for each trigger.

    A module starts braked. Nothing holds a passive joint but what the tool holds, so `free` leaves the
    mode as it is, and returns False, unless `is_guided`.
    """

    state: Mode
    activate: Callable[[], bool]
    free: Callable[[], bool]
    brake: Callable[[], bool]

    def __init__(self, is_guided: Callable[[], bool]) -> None:
        self._is_guided = is_guided
        Machine(self, states=Mode, transitions=_TRANSITIONS, initial=Mode.BRAKED, auto_transitions=False)

    def switch(self, mode: Mode) -> None:
        if mode is not self.state:
            {Mode.ACTIVE: self.activate, Mode.PASSIVE: self.free, Mode.BRAKED: self.brake}[mode]()
