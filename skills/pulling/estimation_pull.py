"""A short compliant pull that shows what the mechanism is (Ahmad, Zhang and Liu 2012, section V-B)."""

from dataclasses import dataclass

from skills.doors.sight_wall import count_from_wall
from skills.pulling.puller import Puller
from skills.skill import NonNegative, Positive, Skill, Steps, done, parameter
from skills.task import Task


@dataclass(frozen=True)
class EstimationPull(Skill):
    """Pull gently, with the arm alone, until the handle's path tells a hinge from a slide."""

    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.07, "m/s.")
    late_speed: Positive = parameter(0.11, "Beyond `min_distance`, as a wide door needs a long pull (m/s).")
    min_distance: Positive = parameter(0.06, "The shortest pull (m).")
    max_distance: Positive = parameter(0.14, "Beyond this the estimate is used as it is (m).")
    hook_force: NonNegative = parameter(5.0, "With which a hook is pressed on to the handle (N).")

    def run(self, task: Task) -> Steps:
        puller, progress = Puller(task, self.hook_force), task.progress
        while True:
            mechanism = progress.mechanism
            if mechanism and progress.distance >= (
                self.min_distance if mechanism.certain else self.max_distance
            ):
                break
            yield puller.update(self.speed if progress.distance < self.min_distance else self.late_speed)
        count_from_wall(task)
        if mechanism.radius is None:
            return done("estimated", "It slides.")
        return done(
            "estimated", f"It turns, with a radius of {mechanism.radius:.2f} ± {mechanism.radius_sd:.2f} m."
        )
