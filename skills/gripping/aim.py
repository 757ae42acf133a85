"""Where to aim the tool: at the handle first, and round it after a miss."""

from dataclasses import dataclass, replace

import numpy as np

from skills.robot.geometry import UP, Array, Pose, across, clamp, cross, unit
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
    felt: bool = False
    """Aim towards where a fingertip landed, in the tries since the last such guess."""
    crossed: bool = False
    """The tool is rolled by a right angle, for a bar that does not lie as it was told."""


_NARROW = 0.04  # m
_OTHER_GRIP = 0.015  # m by which one handle may measure thicker than before
_TOWARDS_THE_TOUCH = 0.03  # m; the handle is then between the fingers, wherever on it the one had landed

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
# A recess has one lip, and the hook must land before it.
_RECESS = tuple(
    Guess(along=along, across=-0.02 * side, side=side) for along in (0, 0.035, -0.035) for side in (1, -1)
)
_FELT, _CROSSED = Guess(felt=True), Guess(crossed=True)
_ALONG, _ACROSS = (Guess(along=0.035), Guess(along=-0.035)), (Guess(across=0.05), Guess(across=-0.05))
_WIDE = (Guess(), _FELT, _CROSSED, replace(_CROSSED, felt=True), _ALONG[0], _FELT, _ALONG[1], _FELT, *_ACROSS)
# A finger may have landed on the next handle. Narrowing comes first, as a search could take that one.
_BAR = (
    Guess(gap=0.07, thickest=0.045),
    Guess(gap=_NARROW),
    _FELT,
    *_ALONG,
    _FELT,
    *_ACROSS,
    Guess(),
    _CROSSED,
)


def guess(task: Task) -> Guess:
    """The present one: each miss moves on to the next. A known handle keeps its thickness."""
    now, belief = _searching(task), task.belief
    if not (belief.has_felt_shut and belief.grip.thickness):
        return now
    # The tool comes to an open flap at a slant, so wide fingers would land on the leaf first.
    gap = belief.grip.thickness + task.priors.tool.finger_clearance if belief.is_open_flap else now.gap
    return replace(now, gap=gap, thickest=belief.grip.thickness + _OTHER_GRIP)


def _searching(task: Task) -> Guess:
    guesses, misses = _guesses(task), task.belief.grip.misses
    now = guesses[misses % len(guesses)]
    if now.gap == _NARROW and (nearer := task.belief.grip.nearer_of_two) is not None:
        return replace(now, across=float((nearer - task.handle.position).dot(_axes(task, now)[:, 2])))
    if not now.felt:
        return now
    since = max((index for index in range(misses) if guesses[index % len(guesses)].felt), default=-1)
    touches, handle = (
        [point for index, point in task.belief.grip.touches if since < index < misses],
        task.handle,
    )
    if not touches:
        return now
    _, along, crosswise = (max(touches, key=handle.normal.dot) - handle.position).dot(_axes(task, now))
    along, crosswise = (
        clamp(offset, -_TOWARDS_THE_TOUCH, _TOWARDS_THE_TOUCH) for offset in (along, crosswise)
    )
    is_short = handle.kind == "knob" or misses > len(_ALONG) + 1
    return replace(now, along=along * is_short, across=crosswise)


def aim(task: Task) -> Pose:
    """The tool pose that would hold the handle, by the present guess."""
    now = guess(task)
    axes = _axes(task, now)
    return Pose(task.handle.position + axes @ (0, now.along, now.across), axes * (1, now.side, now.side))


def depth_of(tool: Pose, handle: Pose) -> float:
    """How far the tool point is past the handle's centre, towards the surface (m)."""
    return float((tool.position - handle.position).dot(handle.rotation[:, 0]))


def _guesses(task: Task) -> tuple[Guess, ...]:
    kind = task.belief.perceived.kind
    if task.model.tool_kind == "hook":
        return _RECESS if kind == "recessed" and task.belief.articulation.start is None else _HOOK
    return _BAR if kind == "bar" and not task.belief.may_be_a_room_door else _WIDE


def _axes(task: Task, now: Guess) -> Array:
    """Forward, along the bar and across it."""
    handle = task.handle
    forward = -handle.normal
    crosswise = unit(across(UP, forward) if handle.direction is None else cross(forward, handle.direction))
    if now.crossed and task.model.can_roll:
        crosswise = cross(crosswise, forward)
    # As in Jain and Kemp, the hook first points up or to the left.
    if crosswise.dot(UP + cross(UP, forward)) < 0:
        crosswise = -crosswise
    return np.column_stack((forward, cross(crosswise, forward), crosswise))
