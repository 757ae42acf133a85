"""Admittance control along the path of least resistance (Lutscher et al., IROS 2010)."""

import math
from dataclasses import dataclass
from typing import Annotated

from annotated_types import Ge, Gt, Le, Lt

from skills.controllers.admittance import Admittance, Deviation
from skills.controllers.base_following import BaseFollowing
from skills.controllers.direction_filter import DirectionFilter
from skills.controllers.resolved_rate import ResolvedRate
from skills.ports import HandleSkill
from skills.robot.command import Capability
from skills.robot.geometry import UP, Array, Pose, cross, unit, yaw_rotation
from skills.skill import Positive, Skill, Steps, parameter
from skills.task import Task

Tilt = Annotated[float, Gt(-90), Lt(90)]
Fraction = Annotated[float, Ge(0), Lt(1)]


@dataclass(frozen=True)
class AdmittancePull(HandleSkill):
    """Pull one way, give way to what is felt, and go on in the direction in which the tool has moved.

    It uses no model of the mechanism. Only a stop condition ends it.
    """

    NEEDS = Skill.NEEDS | {Capability.GRIPPER}
    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.05, "Of the attractor point (m/s).")
    window: Annotated[float, Gt(0), Le(10)] = parameter(0.5, "Over which the velocity is averaged (s).")
    dead_zone: Fraction = parameter(
        0.4, "An average below this fraction of `speed` leaves the direction as it is."
    )
    projection: bool = parameter(True, "Whether the spring acts along the direction of motion only.")
    down_deg: Tilt = parameter(0.0, "How far below the surface's normal the first pull points.")
    left_deg: Tilt = parameter(0.0, "How far to the robot's left of that normal it points.")
    mass: Positive = parameter(Admittance.mass, "Virtual mass (kg).")
    damping: Positive = parameter(Admittance.damping, "Virtual damping (Ns/m).")
    stiffness: Positive = parameter(Admittance.stiffness, "Virtual stiffness (N/m).")

    def run(self, task: Task) -> Steps:
        law = Admittance(self.mass, self.damping, self.stiffness, projection=self.projection)
        dead_zone = self.dead_zone * self.speed
        heading = DirectionFilter(self._first_direction(task), self.window, dead_zone, self.PERIOD)
        servo = ResolvedRate(task.model, task.state, task.command, self.PERIOD)
        base = BaseFollowing()
        # The spring begins with the load that the arm bears, so that the force does not step.
        deviation, before = Deviation(-task.force / self.stiffness), task.state.tool.position
        while True:
            state = task.state
            direction = heading.update((state.tool.position - before) / self.PERIOD)
            before = state.tool.position
            deviation = law.update(
                deviation, force=-state.force, moment=-state.moment, direction=direction, period=self.PERIOD
            )
            servo.lift = task.lift_for(state.tool.position[2])
            twist = base.update(task.workspace, Pose.planar(state.base).relative(state.tool))
            velocity = self.speed * direction + deviation.velocity
            yield servo.update(state, velocity, deviation.angular_velocity, twist)

    def _first_direction(self, task: Task) -> Array:
        """After a pause or a new grip, the way that the mechanism is known to move."""
        if task.belief.articulation.mechanism is not None:
            return task.belief.articulation.mechanism.tangent(task.state.tool.position)
        level = yaw_rotation(-math.radians(self.left_deg)).dot(task.belief.perceived.normal)
        below, down = unit(cross(level, cross(level, UP))), math.radians(self.down_deg)
        return math.cos(down) * level + math.sin(down) * below
