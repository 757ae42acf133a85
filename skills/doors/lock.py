"""When a door may be called locked, and what is said when the evidence falls short of that."""

from skills.belief.belief import Belief
from skills.belief.latch import Turn
from skills.task import Task
from skills.verdict import Outcome, Verdict

LATCH_PLAY = 0.014  # m that a bolted leaf may move

_HEADROOM = 4.0  # N below the force threshold
_TRIAL_FRACTION, _UTMOST_FRACTION = 0.66, 0.9  # of the force limit
_REACHED = 0.88  # of the trial force
_MIDDLE_OF_A_LEVER = 0.065  # m from its spindle
_THINNEST_FRONT = 0.012  # m
_AT_ITS_STOP = 0.0015  # m
_LEAST_PRESS = 0.7  # of the strongest closer, across a lever that does not turn


def most_force(task: Task) -> float:
    """That a trial may apply (N)."""
    threshold = task.supervision.force_threshold
    return min(threshold - _HEADROOM, _UTMOST_FRACTION * threshold)


def trial_force(task: Task) -> float:
    """Enough to open any usual door, and more if the force limit is high (N)."""
    return min(_convincing_force(task), most_force(task))


def may_be_latched(task: Task) -> bool:
    """Whether this is the kind of thing that has a bolt. Furniture that does not give is merely stuck."""
    belief = task.belief
    is_door = belief.perceived.kind in ("lever", "push_bar") or belief.may_be_a_room_door
    return task.model.tool_kind == "gripper" and (belief.latch.has_turned or is_door)


def why_shut(task: Task) -> Verdict | None:
    """The verdict on a door that has given to no trial. None until it has been pulled and pushed."""
    latch, priors = task.belief.latch, task.priors.door
    turn = next(iter(latch.stops), None) or max(latch.turns, key=_weight, default=None)
    if turn is None or not may_be_latched(task):
        return None
    held = turn if turn.has_turned else None
    pull, push = latch.withstood("pull", held), latch.withstood("push", held)
    known = task.belief.known_way
    if known is not None:
        pull = push = pull if known.dot(task.belief.perceived.normal) > 0 else push
    if not (pull and push):
        return None
    tried = f"neither a pull of {pull:.0f} N nor a push of {push:.0f} N"
    facts = f"{turn}, and the door gave to {tried if known is None else f'no force up to {pull:.0f} N'}."

    if (press := latch.press) and not turn.has_turned:
        facts = f"The bar went in by {1000 * press.travel:.0f} mm, and the door gave to {tried}."
        if press.creep > _AT_ITS_STOP or not latch.has_backed_off:
            return Verdict(Outcome.BLOCKED, "unsure", f"{facts} The bar may go farther.")
    if latch.give > LATCH_PLAY:
        message = f"The door moved {1000 * latch.give:.0f} mm, and then something stopped it."
        return Verdict(Outcome.BLOCKED, "obstructed", f"{turn}. {message}")
    if turn.end == "slip":
        return Verdict(
            Outcome.SLIPPED, "grip_slipped", f"{facts} The grip is too weak to tell if it is locked."
        )
    if turn.end in ("moved", "rolled") or not task.model.can_roll:
        cause = "The grip gives way" if task.model.can_roll else "This arm cannot roll its wrist"
        return Verdict(Outcome.BLOCKED, "unsure", f"{facts} {cause}, so the door may only be latched.")
    is_twisted_enough = (
        turn.torque >= priors.max_knob_torque and turn.force >= _LEAST_PRESS * priors.max_closer_force
    )
    if min(pull, push) < _REACHED * _convincing_force(task):
        cause = "force_threshold" if most_force(task) < _convincing_force(task) else "unsure"
        return Verdict(Outcome.BLOCKED, cause, f"{facts} That is too little force to tell if it is locked.")
    if turn.end == "stiff" or (turn.end == "rigid" and not is_twisted_enough):
        return Verdict(
            Outcome.BLOCKED, "too_stiff", f"{facts} That is too little torque to tell if it is locked."
        )
    # With no turn to show that there is a bolt, it takes every grip and all the force that is allowed.
    if turn.end != "stop" and not (latch.is_searched and min(pull, push) >= _REACHED * most_force(task)):
        return Verdict(Outcome.BLOCKED, "unsure", f"{facts} It may be locked, or only stiff.")
    if turn.end != "stop" and _stands_proud(task.belief):
        return Verdict(Outcome.BLOCKED, "unsure", f"{facts} It may be furniture that is stuck.")
    if task.belief.wall is not None and task.belief.wall.is_plainly_ajar:
        return Verdict(Outcome.BLOCKED, "unsure", f"{facts} It stands ajar, so something else holds it.")
    return Verdict(Outcome.LOCKED, "locked", facts)


def _convincing_force(task: Task) -> float:
    """A lever that is held far out is held nearer to the hinge, where a closer takes more."""
    priors, latch = task.priors.door, task.belief.latch
    turn = latch.held or next(iter(latch.stops), None)
    nearer = max(abs(turn.arm) - _MIDDLE_OF_A_LEVER, 0.0) if turn else 0.0
    closer = (priors.max_closer_force + _HEADROOM) * (1 + nearer / priors.min_room_door_radius)
    return max(closer, _TRIAL_FRACTION * task.goal.force_limit)


def _stands_proud(belief: Belief) -> bool:
    """Whether the tool has felt a front before what the scanner took for a wall, as in a row of units."""
    front, face, told = belief.front, belief.face_point, belief.perceived
    if front is None or face is None or told.kind in ("lever", "push_bar"):
        return False
    held = belief.articulation.start
    if held is not None and (held - face).dot(front.normal) < _THINNEST_FRONT:
        return False  # The fingertips have gone past it, so it was the handle that they met.
    return bool(front.depth + (face - told.position).dot(front.normal) > _THINNEST_FRONT)


def _weight(turn: Turn) -> tuple[bool, bool, float]:
    return turn.has_turned, turn.end != "rolled", turn.torque
