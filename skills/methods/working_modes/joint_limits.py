"""A passive joint goes wherever the door takes it, so something must watch its limits."""

import math
from dataclasses import dataclass

import numpy as np

from skills.robot.geometry import norm
from skills.skill import NonNegative, StopCondition, Watch, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_WRIST = slice(-2, None)
_SMOOTHING = 0.04  # s, as for the force


@dataclass(frozen=True)
class JointLimits(StopCondition):
    """Fails when a joint leaves its working range.

    It reports the least distance to the end of that range as the figure `joint_room_deg`. `wrist_torque`
    is the most torque on the last two joints, gravity aside, through a 40 ms low-pass filter, and
    `wrist_torque_spike` the most in any one sample.
    """

    margin_deg: NonNegative = parameter(0.0, "How near to the end of its range a joint may come.")

    def watch(self, task: Task) -> Watch:
        model, figures = task.model, task.figures
        smoothed, before = np.zeros(2), task.state.time
        while True:
            position = task.state.position
            room = np.minimum(position - model.lower, model.upper - position)
            least = math.degrees(room.min())
            torque = (task.state.torque - model.gravity(position))[_WRIST]
            smoothed += min(1.0, (task.state.time - before) / _SMOOTHING) * (torque - smoothed)
            before = task.state.time
            figures["joint_room_deg"] = min(least, figures.get("joint_room_deg", least))
            for name, value in (("wrist_torque", smoothed), ("wrist_torque_spike", torque)):
                figures[name] = max(norm(value), figures.get(name, 0.0))
            if least < self.margin_deg:
                name = model.description.arm.joints[room.argmin()]
                message = f"The joint {name} is at its limit, at {task.opening}."
                return Verdict(Outcome.UNREACHABLE, "joint_limit", message)
            yield
