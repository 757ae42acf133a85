"""Instant nodes with which a tree asks about the task, or changes its mind."""

from dataclasses import replace
from typing import ClassVar

from py_trees.common import Status

from behaviours.attention import HANDLE_PORT, AboutAHandle
from behaviours.node import FAILURE, SUCCESS, Action, Condition
from behaviours.ports import Port
from skills.doors.lock import may_be_latched
from skills.pulling.push_home import may_have_stood_ajar
from skills.verdict import Outcome


class OpenEnough(Condition):
    """Whether the pull that has just been stopped got past the minimum opening. If so, it is `opened`."""

    def holds(self) -> bool:
        task = self.context.task
        stop = self.context.last_failure
        if stop is None or stop.outcome not in (Outcome.BLOCKED, Outcome.UNREACHABLE):
            return False
        if not (task.feels_handle and task.is_open_enough):
            return False
        self.verdict = replace(stop, outcome=Outcome.OPENED, message=f"{stop.message} That is open enough.")
        return True


class CausedBy(Condition):
    """Whether the latest failure had one of some reasons or outcomes."""

    INPUT_PORTS: ClassVar = {"cause": Port(str, description="Reasons or outcomes, separated by semicolons.")}

    def holds(self) -> bool:
        failure = self.context.last_failure
        causes = {cause.strip() for cause in self.get_input("cause").split(";")}
        return failure is not None and bool(causes & {failure.reason, failure.outcome})


class AimElsewhere(AboutAHandle, Action):
    """After a miss, move on to the next guess: the hook's other side, then points round the handle."""

    def on_start(self) -> Status:
        self.belief.note_miss()
        return SUCCESS


class FirstObstacle(AboutAHandle, Condition):
    """Whether the mechanism has moved, and this is the first time that something has stopped it."""

    def holds(self) -> bool:
        return self.belief.is_ajar and self.belief.obstacles_met <= 1


class WasPushed(AboutAHandle, Condition):
    """Whether the mechanism is a door that opens away from the side on which the robot started."""

    def holds(self) -> bool:
        doorway = self.belief.doorway
        return doorway is not None and doorway.pushed


class HookedSideways(AboutAHandle, Condition):
    """Whether a hook lies on an upright bar, which it could as well catch from the other side."""

    def holds(self) -> bool:
        task = self.context.task
        is_level = abs(task.state.tool.rotation[2, 2]) < 0.5
        return task.model.tool_kind == "hook" and self.belief.perceived.kind == "bar" and bool(is_level)


class AssumeShut(AboutAHandle, Action):
    """Take the door's handle to be where it is when shut, until it is seen or felt elsewhere."""

    def on_start(self) -> Status:
        articulation = self.belief.articulation
        if articulation.is_revolute:
            articulation.turn_to(0.0)
        return SUCCESS


class IsUnlatched(AboutAHandle, Condition):
    """Whether the mechanism is open so far that no bolt can hold it."""

    def holds(self) -> bool:
        return self.belief.articulation.distance > self.belief.priors.max_latch_depth


class LeaveTurned(Action):
    """Go on with a handle that will not come back, if the leaf has been moved clear of its bolt."""

    def on_start(self) -> Status:
        task = self.context.task
        rest, belief = task.belief.latch.rest, task.belief
        if rest is None or abs(rest.relative(task.state.tool).position[0]) < belief.priors.max_latch_depth:
            return FAILURE
        belief.leave_turned(task.state.tool)
        return SUCCESS


class MayBeLatched(Condition):
    """Whether the handle may have a bolt: it has turned, is a lever or a push bar, or is in a wall."""

    def holds(self) -> bool:
        return may_be_latched(self.context.task)


class MayHaveStoodAjar(Condition):
    """Whether the scan suggests that a gripped drawer would be open enough, were it counted from shut."""

    def holds(self) -> bool:
        return may_have_stood_ajar(self.context.task)


class CanRoll(Condition):
    """Whether the arm can turn its tool about the tool's own axis."""

    def holds(self) -> bool:
        return self.context.task.model.can_roll


class LooksPushed(AboutAHandle, Condition):
    """Whether the door is known to be pushed, lies deep in its frame, or has outlasted the grip in a pull."""

    def holds(self) -> bool:
        belief = self.belief
        return belief.looks_pushed or (belief.was_pulled_off and belief.known_way is None)


class HasTurned(AboutAHandle, Condition):
    """Whether the handle has turned since it was grasped."""

    def holds(self) -> bool:
        return self.belief.latch.has_turned


class HandleIs(AboutAHandle, Condition):
    """Whether the handle is believed to be of a kind."""

    INPUT_PORTS: ClassVar = {
        "handle": HANDLE_PORT,
        "kind": Port(str, description="Kinds of handle, separated by semicolons."),
    }

    def holds(self) -> bool:
        return self.belief.perceived.kind in map(str.strip, self.get_input("kind").split(";"))


class HandleKnown(AboutAHandle, Condition):
    """Whether the handle's pose has been told or found."""

    def holds(self) -> bool:
        return self.belief.perceived.is_located


class HandleSeen(AboutAHandle, Condition):
    """Whether the robot has found the handle with its cameras, and was not told it."""

    def holds(self) -> bool:
        return self.belief.perceived.is_located and self.belief.perceived.position_sd is not None
