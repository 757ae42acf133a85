"""A passive joint goes wherever the door takes it, so something must watch its limits."""

import math
from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import norm
from skills.skill import NonNegative, StopCondition, Watch, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_WRIST = slice(-2, None)


@dataclass(frozen=True)
class JointLimits(StopCondition):
    """Fails when a joint leaves its working range.

    It reports the least distance to the end of that range as the figure `joint_room_deg`, and the most
    torque on the last two joints, gravity aside, as `wrist_torque`.
    """

    margin_deg: NonNegative = parameter(0.0, "How near to the end of its range a joint may come.")

    def watch(self, task: Task) -> Watch:
        model, figures = task.model, task.figures
        while True:
            position = task.state.position
            room = np.minimum(position - model.lower, model.upper - position)
            least = math.degrees(room.min())
            torque = norm((task.state.torque - model.gravity(position))[_WRIST])
            figures["joint_room_deg"] = min(least, figures.get("joint_room_deg", least))
            figures["wrist_torque"] = max(torque, figures.get("wrist_torque", torque))
            if least < self.margin_deg:
                name = model.description.arm.joints[room.argmin()]
                message = f"The joint {name} is at its limit, at {task.opening}."
                return Verdict(Outcome.UNREACHABLE, "joint_limit", message)
            yield
