"""Equilibrium point control as Jain and Kemp published it (ICRA 2010, sections V to VII)."""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pinocchio as pin
from annotated_types import Ge, Le

from skills.approach import drive
from skills.controllers.base_repulsion import BaseRepulsion
from skills.controllers.base_tracking import BaseTracking
from skills.controllers.joint_springs import JointSprings
from skills.controllers.stepped_equilibrium_point import SteppedEquilibriumPoint
from skills.motion import during
from skills.ports import HandleSkill
from skills.robot.geometry import (
    UP,
    Array,
    Pose,
    across,
    capped,
    clamp,
    cross,
    norm,
    unit,
    wrap,
    yaw_rotation,
)
from skills.skill import NonNegative, Positive, Steps, done, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

# The paper has 5 and 3 cm, for a boundary that stands still. This one closes in as the hook turns.
_BASE_MOVES_WITHIN, _PAUSE_WITHIN = 0.11, 0.06  # m from the workspace boundary
_SWITCH_WIDTH = 1e-6  # m; the paper's base is either still or at full speed
_LONGEST_PAUSE = 0.65  # s; the base needs less to make room
_LARGEST_TURN = math.radians(3)  # in one step
_WIDEST_YAW = math.radians(70)  # of the tool on a base that does not turn; beyond it the wrist jams
_ARRIVED, _LONGEST_DRIVE = 0.005, 15.0  # m, s

Offset = Annotated[float, Ge(-0.3), Le(0.3)]


@dataclass(frozen=True)
class EquilibriumPointPull(HandleSkill):
    """Step the springs' equilibrium point along the fitted tangent, ten times a second, with no plan.

    The base does not turn, and moves only when the workspace boundary repels it. Two things differ from
    the paper. The fit is Unlatch's own, which withstands a hook that slides along its handle. And a hook
    that points up is pressed upwards: the paper's level, radial force would slide it along the bar.
    """

    PERIOD = 0.1
    NEEDS_FORCE_LIMIT = True

    step: Positive = parameter(0.01, "How far the equilibrium point moves each 0.1 s (m).")
    hook_force: NonNegative | None = parameter(None, "Pressing a hook on, in place of the scenario's (N).")
    base_speed: NonNegative = parameter(0.15, "Away from the workspace boundary; 0 holds it still (m/s).")
    stiffness: list[Positive] | None = parameter(
        None, "Of the first joints, from the shoulder, where softer than the robot's own (Nm/rad)."
    )

    def run(self, task: Task) -> Steps:
        hooked = task.model.tool_kind == "hook"
        hook_force = task.priors.tool.hook_force if self.hook_force is None else self.hook_force
        law = SteppedEquilibriumPoint(self.step, hook_force=hook_force * hooked, pause_within=_PAUSE_WITHIN)
        repulsion = BaseRepulsion(self.base_speed, _BASE_MOVES_WITHIN, _SWITCH_WIDTH)
        arm = JointSprings(task.model, task.state, task.command, self.PERIOD, self._stiffness(task))
        pulled_at = task.state.time
        while task.state.time - pulled_at < _LONGEST_PAUSE:
            state, base = task.state, Pose.planar(task.state.base)
            closest = min(base.relative(arm.point), base.relative(state.tool), key=task.workspace.clearance)
            clearance, tangent = task.workspace.clearance(closest), _tangent(task)
            if clearance >= law.pause_within:
                pulled_at = state.time
            radial = unit(across(state.tool.rotation[:, 2], tangent) if hooked else cross(UP, tangent))
            position = law.update(
                arm.point.position, tangent=tangent, radial=radial, force=task.force, clearance=clearance
            )
            arm.point = Pose(position, _turned_with_leaf(task, arm.point.rotation))
            command = arm.update(state, repulsion.update(task.workspace, closest, clearance))
            # Equation 1 damps the joints' whole velocity.
            yield replace(command, velocity=np.zeros_like(command.velocity))
        message = f"The arm is at the edge of its reach, at {task.opening}."
        return Verdict(Outcome.UNREACHABLE, "workspace_boundary", message)

    def _stiffness(self, task: Task) -> Array:
        """The robot's own is the most that its servo keeps stable."""
        stiffness = task.model.stiffness.copy()
        wanted = (self.stiffness or [])[: len(stiffness)]
        stiffness[: len(wanted)] = np.minimum(stiffness[: len(wanted)], wanted)
        return stiffness


@dataclass(frozen=True)
class StandOff(HandleSkill):
    """Move the base off its place, as the paper's trials do to show that the place matters little."""

    back: Offset = parameter(0.0, "How far the base moves backwards (m).")
    left: Offset = parameter(0.0, "How far it moves to its left (m).")

    def run(self, task: Task) -> Steps:
        start, tracking = task.state.base, BaseTracking()
        target = start + yaw_rotation(start[2]).dot((-self.back, self.left, 0.0))
        kind = task.model.description.base.drive
        if kind == "fixed":
            return done("fixed_base")
        if kind != "holonomic" and norm(target - start) > _ARRIVED:
            return (yield from drive(task, target, task.state.lift))
        for _ in during(task, _LONGEST_DRIVE):
            if norm(target[:2] - task.state.base[:2]) < _ARRIVED:
                return done("arrived")
            twist = tracking.update(task.model.description.base, task.state.base, target)
            yield replace(task.command, base_twist=twist)
        return Verdict(Outcome.UNREACHABLE, "approach_stalled", "The base did not get to its place.")


def _turned_with_leaf(task: Task, rotation: Array) -> Array:
    """One step towards the fitted leaf's orientation, which leaps when the fit first finds a hinge."""
    turned = task.belief.articulation.rotation
    if _keeps_level(task):
        turned = yaw_rotation(math.atan2(turned[1, 0] - turned[0, 1], turned[0, 0] + turned[1, 1]))
    aligned = turned.dot(task.belief.grip.rotation)
    yaw = wrap(math.atan2(aligned[1, 0], aligned[0, 0]) - task.state.base[2])
    aligned = yaw_rotation(clamp(yaw, -_WIDEST_YAW, _WIDEST_YAW) - yaw).dot(aligned)
    return pin.exp3(capped(pin.log3(aligned.dot(rotation.T)), _LARGEST_TURN)).dot(rotation)


def _tangent(task: Task) -> Array:
    """Straight towards the robot until there is a fit."""
    mechanism = task.belief.articulation.mechanism
    if mechanism is None:
        return task.belief.perceived.normal
    tangent = mechanism.tangent(task.state.tool.position)
    return unit(across(tangent, UP)) if _keeps_level(task) else tangent


def _keeps_level(task: Task) -> bool:
    """The paper's fit is planar. A hook that slides up its bar tilts ours, and would then slide farther."""
    mechanism = task.belief.articulation.mechanism
    return task.model.tool_kind == "hook" and mechanism is not None and mechanism.swings_sideways
