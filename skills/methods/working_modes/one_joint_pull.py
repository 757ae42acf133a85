"""Learning the mechanism with one active joint, and then setting the arm for towing (section V-B)."""

import math
from dataclasses import dataclass

import numpy as np

from skills.controllers.active_joint import Reference
from skills.methods.working_modes.arm import ModularArm, ModularSkill
from skills.methods.working_modes.hinge_check import has_firm_grip, holds_upright_bar, trust_fit, trust_hand
from skills.methods.working_modes.linkage import ELBOW, SHOULDER, TURRET, WRIST_PITCH, WRIST_YAW
from skills.motion import during, smooth
from skills.robot.geometry import Array, clamp
from skills.skill import CONTROL_PERIOD, Positive, Steps, done, parameter
from skills.task import Task

SWIVELS = (TURRET, WRIST_YAW, WRIST_PITCH)
"""The joints that stay passive while the door is held."""

_RAMP_TIME = 0.4  # s, from rest to full speed and back
_SHORTEST_LEVER = 0.25  # m of handle travel for each radian of the shoulder; bounds its speed
_JOINT_RESERVE = math.radians(9)
_SHORTEST_LEVELLING = 0.5  # s


@dataclass(frozen=True)
class OneJointPull(ModularSkill):
    """Raise the shoulder with every other joint passive, until the handle's path tells what it opens.

    The paper applies a small fixed torque, which would not free a magnetic catch; here the shoulder
    tracks a slow ramp. Once the arm is drawn in, the base backs away for the rest. The fit is
    Unlatch's own geometric one: the paper's algebraic fit, its equation 8, is badly biased on so short
    an arc.
    """

    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.04, "Of the handle, roughly (m/s).")
    angle_deg: Positive = parameter(22.0, "How far to open a door, unless the wrist runs short of travel.")
    min_distance: Positive = parameter(0.12, "On a shorter path, one jolt can pass for a small door (m).")
    max_distance: Positive = parameter(0.25, "The longest pull, as for a drawer (m).")

    def operate(self, task: Task, arm: ModularArm) -> Steps:
        shoulder, articulation = float(task.state.position[SHOULDER]), task.belief.articulation
        articulation.set_hinge_prior(None)
        effort, by_base, known = 0.0, 0.0, False
        step = CONTROL_PERIOD / _RAMP_TIME
        while effort > 0 or not known:
            if (mechanism := articulation.mechanism) is not None:
                is_sound = mechanism.certain and articulation.distance >= self.min_distance
                known |= is_sound and articulation.angle >= math.radians(self.angle_deg)
                known |= articulation.distance >= self.max_distance or _is_near_limit(task, WRIST_YAW)
            effort = clamp(effort + (-step if known else step), 0, 1)
            if by_base or _is_near_limit(task, WRIST_PITCH) or _is_near_limit(task, ELBOW):
                by_base = min(1.0, by_base + step)
            speed = self.speed * effort
            rate = (1 - by_base) * speed / _lever(task, arm)
            shoulder += rate * CONTROL_PERIOD
            twist = np.array([-by_base * speed, 0.0, 0.0])
            active = {SHOULDER: Reference(shoulder, rate)}
            if holds_upright_bar(task):  # Passive, the hand would creep askew between its flat pads.
                joints, rates = task.state.position, task.state.velocity
                active[WRIST_PITCH] = Reference(
                    -joints[SHOULDER] - joints[ELBOW], -rates[SHOULDER] - rates[ELBOW]
                )
            yield arm.update(active, [joint for joint in (ELBOW, *SWIVELS) if joint not in active], twist)
        (trust_hand if has_firm_grip(task) else trust_fit)(task)
        return done("estimated", f"It has opened {task.opening}.")


def _lever(task: Task, arm: ModularArm) -> float:
    """How far the wrist comes back, at its height, for each radian of the shoulder (m)."""
    shoulder, elbow = task.state.position[[SHOULDER, ELBOW]]
    return max(-arm.linkage.upper_arm * math.sin(elbow) / math.cos(shoulder + elbow), _SHORTEST_LEVER)


def _is_near_limit(task: Task, joint: int) -> bool:
    model, angle = task.model, task.state.position[joint]
    return bool(min(angle - model.lower[joint], model.upper[joint] - angle) < _JOINT_RESERVE)


@dataclass(frozen=True)
class LevelForearm(ModularSkill):
    """Make the wrist's yaw axis vertical, like the hinge, with shoulder and elbow active (equation 9).

    The wrist keeps its height on the way. The arm grows longer, and the base backs away by as much, so
    that the door is not pushed shut again.
    """

    NEEDS_FORCE_LIMIT = True

    speed: Positive = parameter(0.15, "Average speed of the shoulder (rad/s).")

    def operate(self, task: Task, arm: ModularArm) -> Steps:
        linkage, start = arm.linkage, task.state.position
        height = float(task.state.tool.position[2])
        droop, turn = linkage.height(start) - height, linkage.level(height)[0] - start[SHOULDER]
        duration = max(abs(turn) / self.speed, _SHORTEST_LEVELLING)

        def posture(fraction: float) -> Array:
            joints, part = start.copy(), smooth(clamp(fraction, 0, 1))
            joints[SHOULDER] += part * turn
            joints[ELBOW] = linkage.elbow_for(joints[SHOULDER], height + (1 - part) * droop)
            return joints

        for fraction in during(task, duration):
            before, now, after = (posture(fraction + step * CONTROL_PERIOD / duration) for step in (-1, 0, 1))
            rates = (after - before) / (2 * CONTROL_PERIOD)
            accelerations = (after - 2 * now + before) / CONTROL_PERIOD**2
            references = {j: Reference(now[j], rates[j], accelerations[j]) for j in (SHOULDER, ELBOW)}
            lengthening = (linkage.reach(after) - linkage.reach(now)) / CONTROL_PERIOD
            yield arm.update(references, SWIVELS, np.array([-lengthening, 0.0, 0.0]))
        return done("levelled")
