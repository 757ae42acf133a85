"""Finding where a drawer is shut, when it may have stood ajar."""

from dataclasses import dataclass

from skills.belief.ajar import drawer_ajar
from skills.motion import during
from skills.ports import HandleSkill
from skills.pulling.puller import Puller
from skills.robot.command import Capability
from skills.robot.geometry import clamp, norm
from skills.skill import Positive, Skill, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_OUTWARD = 0.9  # the cosine between its slide and its front's normal
_OF_THE_LIMIT = 0.4
_LEANING_BAND, _SLACK, _EASING_GAIN = 8.0, 2.0, 0.004  # N, N, m/s per N
_STOPPED_WITHIN, _STOPPED_FOR = 0.002, 0.5  # m, s
_LONGEST_PUSH, _LONGEST_EASING = 20.0, 1.5  # s


@dataclass(frozen=True)
class PushHome(HandleSkill):
    """Push a gripped drawer shut, so that the next pull is counted from there."""

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}

    speed: Positive = parameter(0.06, "m/s.")
    force: Positive = parameter(30.0, "The most to push with; less if the force limit is low (N).")

    def run(self, task: Task) -> Steps:
        belief = task.belief
        if not task.feels_handle:
            return Verdict(Outcome.SLIPPED, "slip", "The fingers hold no handle to push.")
        puller, most = Puller(task), min(self.force, _OF_THE_LIMIT * task.goal.force_limit)
        speed, last, since = (
            min(self.speed, task.contact_speed / 2),
            task.state.tool.position,
            task.state.time,
        )
        belief.begin_turning()
        for _ in during(task, _LONGEST_PUSH):
            if norm(task.state.tool.position - last) > _STOPPED_WITHIN:
                last, since = task.state.tool.position, task.state.time
            pushing = -task.force.dot(puller.tangent)
            if (
                task.state.time - since > _STOPPED_FOR and pushing > most - _LEANING_BAND
            ) or not task.fingers_hold:
                break
            yield puller.update(-speed * clamp((most - pushing) / _LEANING_BAND, 0, 1))
        for _ in during(task, _LONGEST_EASING):
            if (pushing := -task.force.dot(puller.tangent)) < _SLACK:
                break
            yield puller.update(_EASING_GAIN * pushing)
        belief.end_turning()
        if not task.fingers_hold:
            belief.lose_hold()
            return Verdict(Outcome.SLIPPED, "slip", "The fingers lost the handle as they pushed it shut.")
        ajar = (belief.articulation.first_held - task.state.tool.position).dot(puller.tangent)
        belief.find_home(task.state)
        return done("pushed_home", f"It had stood {max(ajar, 0.0):.2f} m ajar.")


def may_have_stood_ajar(task: Task) -> bool:
    """By as much as it is short of its minimum. That is no proof: the scan may show a plinth or a wall."""
    belief, articulation = task.belief, task.belief.articulation
    slide, front = articulation.mechanism, belief.front
    if slide is None or front is None or belief.was_pushed_home or belief.is_remembered:
        return False
    is_a_drawer = slide.radius is None and slide.certain and slide.axis.dot(front.normal) > _OUTWARD
    is_gripped = task.model.tool_kind == "gripper" and task.feels_handle
    ajar = drawer_ajar(front, belief.perceived, articulation.first_held)
    return is_a_drawer and is_gripped and ajar > 0 and articulation.distance + ajar > task.goal.min_travel
