"""Nodes that divide a run into steps, and that ask what an earlier step has left behind."""

from typing import ClassVar, get_args

from py_trees.common import Status

from behaviours.attention import HANDLE_PORT, AboutAHandle
from behaviours.branch import Decorator
from behaviours.node import FAILURE, IDLE, RUNNING, SUCCESS, Action, Condition
from behaviours.ports import Port
from skills.belief.belief import Belief
from skills.errand import StepLog
from skills.robot.handle import Handle
from skills.task import GoalKind
from skills.verdict import Outcome, Verdict

_HALTED = Verdict(Outcome.ABORTED, "halted", "The tree halted this step.")


class Step(AboutAHandle, Decorator):
    """Makes its child one step of the result. It fails if the child's claim does not stand a review."""

    INPUT_PORTS: ClassVar = {
        "goal": Port(list[GoalKind], description="What the child does. Of several, the task's or the first."),
        "handle": HANDLE_PORT,
    }

    _step: StepLog | None = None

    def route(self) -> Status:
        errand, task = self.context.errand, self.context.task
        if self.child.status is IDLE and not (errand.current and errand.current.is_declared):
            if refusal := errand.turn_to(self.belief):
                self.verdict = refusal
                return FAILURE
            goals = self.get_input("goal")
            self._step = errand.begin(task.goal.kind if task.goal.kind in goals else goals[0])
        status = self.run_child()
        if status is RUNNING or self._step is None:
            return status
        self._step, failure = None, None
        if status is FAILURE:
            cause = self._failed[0] if self._failed else None
            failure = cause or Verdict(Outcome.FAILED, "node_failed", f"{self.child.title} failed.")
        verdict = errand.end(failure)
        if status is SUCCESS and not verdict.is_success:
            self.verdict = verdict
            return FAILURE
        return status

    def forget(self) -> None:
        if self._step is not None and not self.context.errand.is_over:
            self.context.errand.end(_HALTED)
        self._step = None


class ForEachStep(Decorator):
    """Runs its child once for each of the scenario's steps, in order. It fails when the child does."""

    OUTPUT_PORTS: ClassVar = {
        "goal": Port(str, description=f"The step's goal: {', '.join(get_args(GoalKind))}."),
        "handle": Port(Handle, description="The handle of the step's mechanism."),
    }

    _done = 0

    def route(self) -> Status:
        plan = self.context.errand.plan
        if self.child.status is IDLE:
            for port, value in zip(("goal", "handle"), plan[self._done], strict=True):
                self.set_output(port, value)
        status = self.run_child()
        if status is RUNNING:
            return status
        self._done += 1
        if status is FAILURE or self._done == len(plan):
            return self.conclude(FAILURE if status is FAILURE else SUCCESS)
        return self.give_way()

    def forget(self) -> None:
        self._done = 0


class GoalIs(Condition):
    """Whether the present step has a goal."""

    INPUT_PORTS: ClassVar = {"goal": Port(GoalKind, description="The goal to compare with.")}

    def holds(self) -> bool:
        return bool(self.context.task.goal.kind == self.get_input("goal"))


class Recall(AboutAHandle, Action):
    """Puts out what an earlier step has learnt of the mechanism. Fails if none has learnt its joint."""

    OUTPUT_PORTS: ClassVar = {
        "mechanism": Port(Belief, False, "The mechanism, with the estimate of its joint.", key="mechanism")
    }

    def on_start(self) -> Status:
        if not self.belief.is_remembered:
            return FAILURE
        self.set_output("mechanism", self.belief)
        return SUCCESS


class Holding(AboutAHandle, Condition):
    """Whether the tool holds the handle."""

    def holds(self) -> bool:
        return self.belief.grip.held


class HoldsOpen(AboutAHandle, Condition):
    """Whether the tool holds the handle, with the mechanism past its minimum opening."""

    def holds(self) -> bool:
        return self.belief.grip.held and self.context.task.is_open_enough


class NeedsNoUnlatching(AboutAHandle, Condition):
    """Whether an earlier step has moved the mechanism without turning its handle."""

    def holds(self) -> bool:
        return self.belief.is_remembered and not self.belief.was_turned


class StandsOpen(AboutAHandle, Condition):
    """Whether an earlier step has left the mechanism open, and let go of it."""

    def holds(self) -> bool:
        belief, goal = self.belief, self.context.task.goal
        is_open = belief.articulation.has_passed(goal.min_angle, goal.min_travel)
        return belief.is_remembered and is_open and not belief.grip.held


class ShutsByItself(AboutAHandle, Condition):
    """Whether the mechanism has been felt to shut by itself, and the tool has let go of it."""

    def holds(self) -> bool:
        return self.belief.is_self_closing and not self.belief.grip.held


class IsRoomDoor(AboutAHandle, Condition):
    """Whether the mechanism is a door that swings aside, and too wide to be furniture."""

    def holds(self) -> bool:
        return self.belief.is_room_door
