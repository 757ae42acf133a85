"""The steps of a run: which goal was pursued on which mechanism, and what came of each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from skills.audit.claim import Claim
from skills.belief.belief import Belief
from skills.robot.handle import Handle
from skills.task import GoalKind, Task
from skills.verdict import Outcome, Verdict


@dataclass(eq=False)
class StepLog:
    belief: Belief
    goal: GoalKind
    is_declared: bool
    """A `Step` node marks its ends. In a tree without one, it lasts while handle and goal stay the same."""
    achieved: Verdict | None = None
    """The latest claim that a node has made in it."""
    verdict: Verdict | None = None
    """None until it has ended."""


class Errand:
    def __init__(self, task: Task, plan: Sequence[tuple[GoalKind, Handle]] = ()) -> None:
        self._task = task
        self.plan = plan or ((task.goal.kind, task.belief.perceived),)
        """The scenario's steps."""
        self.steps: list[StepLog] = []
        """Those that have begun."""
        self.on_begin: Callable[[StepLog], None] = lambda step: None
        self.on_end: Callable[[StepLog], None] = lambda step: None
        self.achieved = Verdict(Outcome.DONE, "tree_succeeded", "The tree succeeded.")
        """The run's outcome, should the tree succeed now."""
        self.is_over = False
        """The tree is being halted for good, so the run's verdict is that of its last step."""
        self._claim: Claim | None = None
        self._has_new_goal = False

    @property
    def current(self) -> StepLog | None:
        return self.steps[-1] if self.steps and self.steps[-1].verdict is None else None

    def set_goal(self, goal: GoalKind) -> None:
        """Take up a goal that the tree has written to its blackboard."""
        self._task.goal, self._has_new_goal = replace(self._task.goal, kind=goal), True

    def begin(self, goal: GoalKind, is_declared: bool = True) -> StepLog:
        """Begin a step on the mechanism in hand."""
        if (current := self.current) is not None:
            if current.achieved is None:
                self.steps.pop()  # It only led up to this one.
            else:
                self.end(None)
        task = self._task
        task.goal, self._claim, self._has_new_goal = replace(task.goal, kind=goal), None, False
        task.belief.face(task.state.base)
        self.steps.append(StepLog(task.belief, goal, is_declared))
        self.on_begin(self.steps[-1])
        return self.steps[-1]

    def turn_to(self, belief: Belief) -> Verdict | None:
        """Make a mechanism the one in hand. Refuses while the tool holds another."""
        task, current = self._task, self.current
        if belief is not task.belief:
            if task.belief.grip.held:
                held = f"'{task.belief.name}'" if task.belief.name else "another mechanism"
                message = f"The tool still holds the handle of {held}. Close that, or let it go, first."
                return Verdict(Outcome.FAILED, "tool_in_use", message)
            if current is not None and not current.is_declared and current.achieved is not None:
                self.end(None)
            self._claim = None
            task.attend_to(belief)
        return None

    def note_skill(self) -> None:
        """Let a skill that starts outside any `Step` node count towards a step too."""
        if self.current is None:
            self._claim = None  # It was reviewed when its step ended, and the robot now moves on.
        elif self.current.is_declared:
            return
        if not self.steps or self._has_new_goal or self._task.belief is not self.steps[-1].belief:
            self.begin(self._task.goal.kind, is_declared=False)

    def note_claim(self, verdict: Verdict) -> None:
        """Note a node's `opened`, `closed` or `passed_through`."""
        self.achieved = verdict
        self._claim = Claim(self._task, verdict) if verdict.outcome is not Outcome.PASSED_THROUGH else None
        if self.current is not None:
            self.current.achieved = verdict

    def end(self, failure: Verdict | None) -> Verdict:
        """End the present step. Without a failure, its verdict is its claim, if that stands a review."""
        step = self.steps[-1]
        step.verdict = failure or (self._reviewed() if step.achieved else Verdict(Outcome.DONE, "step_done"))
        self.on_end(step)
        step.belief.remember(is_shut=step.verdict.outcome is Outcome.CLOSED)
        if step.is_declared:
            self._task.goal = replace(self._task.goal, kind="open")
        return step.verdict

    def finish(self, verdict: Verdict) -> Verdict:
        """With the robot at rest, end the last step with the run's verdict, reviewed."""
        is_claimed = verdict is self.achieved
        verdict = self._reviewed() if is_claimed else verdict
        if (current := self.current) is not None:
            if current.achieved is None and len(self.steps) > 1 and verdict.is_success:
                self.steps.pop()
            else:
                self.end(verdict)
        elif is_claimed and self.steps and self.steps[-1].achieved is self.achieved:
            self.steps[-1].verdict = verdict
        return verdict

    def _reviewed(self) -> Verdict:
        return self._claim.reviewed() if self._claim else self.achieved
