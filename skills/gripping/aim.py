"""Where to aim the tool: at the handle first, and round it after a miss."""

from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import UP, Pose, across, cross, unit
from skills.task import Task


@dataclass(frozen=True)
class Guess:
    """One try at the handle. Lengths are in metres."""

    along: float = 0.0
    """The bar; level, for a knob."""
    across: float = 0.0
    side: int = 1
    """Which way across the bar the tool's z axis points."""
    gap: float = np.inf
    """Between the open fingers, if they open that far."""
    thickest: float = np.inf
    """Anything thicker between them is taken for two handles."""


# A hook covers 10 cm across the bar as it slides, so it changes sides instead. But it may have landed on
# a broad handle, so the middle tries start farther from it.
_HOOK = (
    Guess(),
    Guess(side=-1),
    Guess(along=0.04, across=-0.025),
    Guess(along=-0.04, across=0.025, side=-1),
    Guess(along=-0.04),
    Guess(along=0.04, side=-1),
)
_KNOB = (Guess(), Guess(along=0.03), Guess(along=-0.03), Guess(across=0.05), Guess(across=-0.05), Guess())


def _for_a_bar(gap: float) -> tuple[Guess, ...]:
    # A finger may have landed on the next handle. Narrowing comes first, as a search could take that one.
    # Or it may have landed on a thick handle, which needs all the gap that there is.
    here = (Guess(gap=gap, thickest=0.045), Guess(gap=0.04), Guess())
    return (*here, Guess(across=0.04, gap=gap), Guess(across=-0.04, gap=gap), Guess(along=0.04))


_GRIPPER = {"bar": _for_a_bar(0.07), "lever": _for_a_bar(0.085)}


def guess(task: Task) -> Guess:
    """The present one: each miss moves on to the next."""
    guesses = _HOOK if task.model.tool_kind == "hook" else _GRIPPER.get(task.belief.perceived.kind, _KNOB)
    return guesses[task.belief.grip.misses % len(guesses)]


def aim(task: Task) -> Pose:
    """The tool pose that would hold the handle, by the present guess."""
    handle, now = task.handle, guess(task)
    forward = -handle.normal
    crosswise = unit(across(UP, forward) if handle.direction is None else cross(forward, handle.direction))
    # As in Jain and Kemp, the hook first points up or to the left.
    if crosswise.dot(UP + cross(UP, forward)) < 0:
        crosswise = -crosswise
    axes = np.column_stack((forward, cross(crosswise, forward), crosswise))
    return Pose(handle.position + axes @ (0, now.along, now.across), axes * (1, now.side, now.side))


def depth_of(tool: Pose, handle: Pose) -> float:
    """How far the tool point is past the handle's centre, towards the surface (m)."""
    return float((tool.position - handle.position).dot(handle.rotation[:, 0]))
