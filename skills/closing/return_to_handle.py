"""Getting back to the handle of a mechanism that stands open, at a place from which it can be shut."""

from dataclasses import dataclass

from skills.approach import Approach, drive
from skills.motion import hold_still
from skills.planning.base_path import BasePath
from skills.ports import HandleSkill, Output, keyed, output
from skills.pulling.plan_base_path import plan_from_shut
from skills.skill import Steps, done
from skills.task import Task
from skills.verdict import Outcome, Verdict

_LARGEST_SHORTFALL = 0.1  # m of the handle's path that the arm may have to cover without the base


@dataclass(frozen=True)
class PlanClosing(HandleSkill):
    """Plan the base's path for closing: the one by which it would open the mechanism, run backwards.

    A tool that still holds the handle keeps the path by which it came. An unknown joint gets none.
    """

    IS_PLANNING = True

    path: Output[BasePath | None] = output("For the base, from shut to the present opening.", "path")

    def run(self, task: Task) -> Steps:
        belief = task.belief
        if not belief.is_remembered:
            self.path.write(None)
            return done("joint_unknown", "The base will only keep the handle within reach.")
        if task.model.tool_kind == "hook" and belief.slides_sideways:
            message = "A hook cannot shut a sliding door that it has opened. Use the gripper."
            return Verdict(Outcome.FAILED, "wrong_tool", message)
        if not belief.grip.held and task.model.description.base.drive != "fixed":
            planning, holding = plan_from_shut(task), hold_still(task)
            try:
                while True:
                    next(planning)
                    yield next(holding)
            except StopIteration as planned:
                path: BasePath | None = planned.value
            if path is None or path.end < belief.articulation.distance - _LARGEST_SHORTFALL:
                message = f"There is no room for the base to shut the mechanism from {task.opening}."
                return Verdict(Outcome.UNREACHABLE, "no_base_path", message)
            belief.follow(path)
        self.path.write(belief.path)
        return done("planned")


@dataclass(frozen=True)
class ApproachPath(Approach):
    """Drive to the place on a path that goes with the present opening. With no path, as `Approach`."""

    path: BasePath | None = keyed("path", "For the base, from shut to the present opening.")

    def run(self, task: Task) -> Steps:
        if self.path is None:
            return (yield from super().run(task))
        place = self.path.at(task.belief.articulation.distance)[0]
        lift = task.lift_for(task.handle.position[2])
        return (yield from drive(task, place, lift, self.tolerance, self.max_force, self.timeout))
