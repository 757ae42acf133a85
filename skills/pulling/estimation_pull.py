"""A short compliant pull that shows what the mechanism is (Ahmad, Zhang and Liu 2012, section V-B)."""

from dataclasses import dataclass

from skills.belief.belief import Belief
from skills.ports import HandleSkill, Output, output
from skills.pulling.puller import Puller
from skills.skill import NonNegative, Positive, Steps, done, parameter
from skills.task import Task

_WARY_SPEEDS = 0.07, 0.11  # m/s


@dataclass(frozen=True)
class EstimationPull(HandleSkill):
    """Pull gently, with the arm alone, until the handle's path tells a hinge from a slide."""

    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.07, "m/s.")
    late_speed: Positive = parameter(0.11, "Beyond `min_distance`, as a wide door needs a long pull (m/s).")
    min_distance: Positive = parameter(0.06, "The shortest pull (m).")
    max_distance: Positive = parameter(0.14, "Beyond this the estimate is used as it is (m).")
    hook_force: NonNegative | None = parameter(None, "Pressing a hook on, in place of the scenario's (N).")
    mechanism: Output[Belief] = output("The mechanism, with the estimate of its joint.", "mechanism")

    def run(self, task: Task) -> Steps:
        puller, articulation = Puller.carrying_on(task, self.hook_force), task.belief.articulation
        speeds = self.speed, self.late_speed
        # Until the hinge is known the pull is askew, which drags on an arm that is slow to give way.
        if task.impact or task.model.has_short_arm:
            speeds = min(self.speed, _WARY_SPEEDS[0]), min(self.late_speed, _WARY_SPEEDS[1])
        while True:
            mechanism = articulation.mechanism
            if mechanism and articulation.distance >= (
                self.min_distance if mechanism.certain else self.max_distance
            ):
                break
            yield puller.update(speeds[articulation.distance >= self.min_distance])
        task.belief.count_from_shut()
        self.mechanism.write(task.belief)
        if mechanism.radius is None:
            return done("estimated", "It slides.")
        return done(
            "estimated", f"It turns, with a radius of {mechanism.radius:.2f} ± {mechanism.radius_sd:.2f} m."
        )
