"""The way in for whatever watches a run: the terminal, a recorder, a debugger."""

from typing import TYPE_CHECKING

from executive.results.result import Result
from skills.perception.pointing import Pointer

if TYPE_CHECKING:
    from executive.running.loop import Run


class Observer:
    """Its methods are called from the control loop, so they must be quick."""

    pointer: Pointer | None = None
    """Set by one that can show the user an image, and have the handle clicked on."""

    def started(self, run: "Run") -> None:
        """Before the first tick."""

    def ticked(self, run: "Run") -> None:
        """After each tick of the tree."""

    def sampled(self, run: "Run") -> None:
        """After each control cycle, with the state read and the command written."""

    def finished(self, run: "Run", result: Result) -> None:
        """With the robot at rest, and its backend still open."""
