"""What the robot has found out about a latch: how the handle turned, and what the leaf withstood."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np

from skills.belief.swing import Swing
from skills.robot.geometry import Array, Pose

Way: TypeAlias = Literal["pull", "push", "left", "right"]

IN_THE_FINGERS = 0.03  # m from the tool point, within which a pivot may be the pads' and not the handle's

_PRESSED, _ELSEWHERE = 0.01, 0.015  # m
_SURELY = 0.8  # of a torque that is reckoned from an estimated arm


@dataclass(frozen=True, eq=False)
class Turn:
    """One try at turning the handle."""

    end: Literal["stop", "stiff", "slip", "rigid", "rolled", "moved"]
    """It met its stop; stalled, perhaps short of it; turned in the fingers; did not turn; stood still while
    the fingers rolled over its end; or slid aside."""
    torque: float
    """The most that was applied: about the spindle, or about the grip if it did not turn (Nm)."""
    force: float = 0.0
    """The most that was applied across the handle (N)."""
    angle: float = 0.0
    """Clockwise as the robot sees it (rad)."""
    arm: complex = 0j
    """From the spindle to the tool point, as y + iz in the tool's frame (m)."""
    holding: Array = field(default_factory=lambda: np.zeros(6))
    """The force and moment that keep it turned, in the tool's frame."""
    place: float = 0.0
    """Of the grip along the handle, from the first (m)."""

    @property
    def has_turned(self) -> bool:
        return self.end in ("stop", "stiff", "slip")

    def __str__(self) -> str:
        degrees, torque = f"{abs(math.degrees(self.angle)):.0f} degrees", f"{self.torque:.1f} Nm"
        return {
            "stop": f"The handle turned {degrees} to its stop, under {torque}",
            "stiff": f"The handle turned {degrees} under all of {torque}, and may go farther",
            "slip": f"The handle turned in the fingers at {torque}",
            "rigid": f"The handle turned neither way under {torque} and {self.force:.0f} N across it",
            "rolled": f"The fingers rolled over the end of the handle at {torque}",
            "moved": "The handle moved aside without turning",
        }[self.end]


@dataclass(frozen=True)
class Trial:
    """A lean on the leaf to which it did not give."""

    way: Way
    force: float
    """Along the way (N)."""
    turn: Turn | None
    """In which the handle was held meanwhile."""
    travel: float = 0.0
    """How far the handle went, as a push bar does (m)."""
    creep: float = 0.0
    """The part of that which came with the last third of the force (m)."""


class Latch:
    """The evidence since the handle was last grasped. Only its methods change it."""

    def __init__(self) -> None:
        self.turns: list[Turn] = []
        self.trials: list[Trial] = []
        self.held: Turn | None = None
        """The turn in which the handle is being held."""
        self.rest: Pose | None = None
        """The tool's pose before that turn."""
        self.swing: Swing | None = None
        """How the leaf has swung since, if that has shown its hinge."""
        self.place = 0.0
        """Of the grip along the handle, from the first (m)."""
        self.aims: list[float] = []
        """The places to which the grip was to be moved."""
        self.give = 0.0
        """The farthest that the leaf has moved in a trial that failed (m)."""
        self.has_backed_off = False
        self.is_searched = False
        """No other grip is left that could give more torque."""

    @property
    def has_turned(self) -> bool:
        return any(turn.has_turned for turn in self.turns)

    @property
    def stops(self) -> list[Turn]:
        return [turn for turn in self.turns if turn.end == "stop"]

    @property
    def fast(self) -> list[Turn]:
        """The tries in which it turned neither way."""
        return [turn for turn in self.turns if turn.end == "rigid"]

    @property
    def press(self) -> Trial | None:
        """The hardest push, if the handle went in under it as a push bar does."""
        pushes = [trial for trial in self.trials if trial.way == "push" and not trial.turn]
        hardest = max(pushes, key=lambda trial: trial.force, default=None)
        return hardest if hardest and hardest.travel > _PRESSED else None

    def withstood(self, way: Way, turn: Turn | None) -> float:
        """The most force in a way, with the handle in a turn or else at rest (N)."""
        return max(
            (trial.force for trial in self.trials if (trial.way, trial.turn) == (way, turn)), default=0.0
        )

    def rules_out(self, place: float, arm: complex, torque: float) -> bool:
        """Whether a turn about a pivot in the fingers cannot be the handle's own.

        It cannot if the handle has stood still, in another grip, under more torque about that pivot.
        """
        return abs(arm) < IN_THE_FINGERS and any(
            _SURELY * (other.torque + other.force * abs(place - arm.real - other.place)) > torque
            for other in self.fast
            if abs(other.place - place) > _ELSEWHERE
        )

    def note_turn(self, turn: Turn, rest: Pose) -> None:
        self.turns.append(turn)
        for index, earlier in enumerate(self.turns[:-1]):
            if earlier.end == "stiff" and self.rules_out(earlier.place, earlier.arm, earlier.torque):
                self.turns[index] = replace(earlier, end="rolled")
        self.held, self.rest = turn if turn.has_turned else None, rest

    def note_swing(self, swing: Swing | None) -> None:
        self.swing = swing

    def note_return(self) -> None:
        self.held = self.swing = None

    def note_trial(self, trial: Trial, give: float = 0.0) -> None:
        self.trials.append(trial)
        self.give = max(self.give, give)

    def note_shift(self, place: float, aim: float) -> None:
        self.place = place
        self.aims.append(aim)

    def note_backing_off(self) -> None:
        """The fingertips may have borne the pushes so far, so those prove nothing."""
        self.trials, self.has_backed_off = [trial for trial in self.trials if trial.way != "push"], True

    def note_searched(self) -> None:
        self.is_searched = True
