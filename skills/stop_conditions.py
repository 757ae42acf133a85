"""What ends a pull. Each is checked on every state sample."""

import math
from dataclasses import dataclass

from skills.robot.geometry import norm
from skills.skill import NonNegative, Positive, StopCondition, Threshold, Watch, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_MORE_ROOM = 0.001  # m


@dataclass(frozen=True)
class ForceThreshold(StopCondition):
    """Fails when the force passes a limit, which tightens once the mechanism moves (Jain and Kemp, eq. 7)."""

    LIMITS_FORCE = True

    limit: Positive = parameter(80.0, "The threshold at first, and never above the scenario's limit (N).")
    margin: Positive = parameter(30.0, "The later threshold is the running force plus this (N).")
    adapt_after: Positive = parameter(0.1, "How far the tool moves before the threshold adapts (m).")

    def watch(self, task: Task) -> Watch:
        threshold, adapted = min(self.limit, task.goal.force_limit), False
        start = task.state.tool.position
        adapts = self.margin < self.limit
        if (
            adapts
            and task.belief.adapted_threshold is not None
            and task.belief.articulation.distance >= self.adapt_after
        ):
            threshold, adapted = (
                min(task.belief.adapted_threshold, threshold),
                True,
            )  # A second try is no harder.
        reported = Threshold(threshold)
        while (force := norm(task.state.force)) <= threshold:
            if not adapted and norm(task.state.tool.position - start) >= self.adapt_after:
                threshold, adapted = min(norm(task.force) + self.margin, threshold), True
                reported = Threshold(threshold, adapts)
            yield reported
        message = (
            f"The force reached {force:.1f} N, over the threshold of {threshold:.1f} N, at {task.opening}."
        )
        return Verdict(Outcome.BLOCKED, "force_threshold", message)


@dataclass(frozen=True)
class Slip(StopCondition):
    """Fails when the tool has felt almost nothing for a while, or its fingers are empty or prised open."""

    force: Positive = parameter(1.0, "Below this the tool holds nothing (N).")
    duration: Positive = parameter(1.0, "s.")
    prised: Positive = parameter(0.008, "How far squeezing fingers may be forced apart again (m).")

    def watch(self, task: Task) -> Watch:
        held_at, narrowest = task.state.time, math.inf
        while task.state.time - held_at < self.duration:
            if _is_squeezing(task):
                narrowest = min(narrowest, task.state.gripper)
                if not task.fingers_hold or task.state.gripper > narrowest + self.prised:
                    break
            if task.fingers_hold or norm(task.force) >= self.force:
                held_at = task.state.time
            yield
        return Verdict(Outcome.SLIPPED, "slip", f"The tool lost the handle at {task.opening}.")


def _is_squeezing(task: Task) -> bool:
    return task.belief.grip.held and task.model.tool_kind == "gripper" and task.command.gripper == 0


@dataclass(frozen=True)
class DotProduct(StopCondition):
    """Succeeds when the leaf's normal has turned far enough: n . n0 <= cos(angle) (Winiarski et al. 2013).

    The normal is the estimated one. The tool's axis, which the paper uses, is the leaf's normal only
    in a rigid grasp.
    """

    angle_deg: Positive = parameter(90.0, "At 90 the dot product is zero.")

    def watch(self, task: Task) -> Watch:
        articulation, closed = task.belief.articulation, task.belief.perceived.normal
        # Aiming at the minimum itself would leave the door short of it half of the time.
        while not (
            articulation.is_revolute
            and articulation.mechanism is not None
            and articulation.mechanism.certain
            and articulation.rotation.dot(closed).dot(closed) <= math.cos(math.radians(self.angle_deg))
            and articulation.has_passed(min(task.goal.min_angle, math.radians(self.angle_deg)), 0)
        ):
            yield
        outcome = Outcome.OPENED if task.is_open_enough else Outcome.DONE
        return Verdict(outcome, "angle_reached", f"The door has turned through {task.opening}.")


@dataclass(frozen=True)
class WorkspaceBoundary(StopCondition):
    """Fails when the tool leaves the arm's workspace, or stays at its edge though the base should help."""

    margin: NonNegative = parameter(0.04, "How near to the edge counts as at it (m).")
    patience: NonNegative = parameter(0.5, "How long the base gets to make room (s).")

    def watch(self, task: Task) -> Watch:
        inside_at, most_room = task.state.time, 0.0
        while (clearance := task.room_to_reach(task.state.tool)) > 0 and not _is_cornered(task):
            # A tool that began at the edge and is moving away from it is not stuck there.
            if clearance > min(self.margin, most_room + _MORE_ROOM):
                inside_at, most_room = task.state.time, max(most_room, clearance)
            elif task.state.time - inside_at > self.patience:
                break
            yield
        message = f"The arm is at the edge of its reach, at {task.opening}."
        return Verdict(Outcome.UNREACHABLE, "workspace_boundary", message)


def _is_cornered(task: Task) -> bool:
    """With no base to help, the arm may have come to a posture that reaches less than its map does."""
    return task.model.description.base.drive == "fixed" and task.model.is_jammed(task.state.position)


@dataclass(frozen=True)
class Stall(StopCondition):
    """Fails when the tool stands still and the force is not building up either."""

    distance: Positive = parameter(0.003, "Less motion than this is none (m).")
    force: Positive = parameter(3.0, "Less change of force than this is none (N).")
    duration: Positive = parameter(0.7, "s.")

    def watch(self, task: Task) -> Watch:
        since, position, force = task.state.time, task.state.tool.position, norm(task.force)
        while task.state.time - since < self.duration:
            moved = norm(task.state.tool.position - position) > self.distance
            if moved or task.supervision.is_planning or abs(norm(task.force) - force) > self.force:
                since, position, force = task.state.time, task.state.tool.position, norm(task.force)
            yield
        message = f"The mechanism stopped at {task.opening} and did not give to {norm(task.force):.0f} N."
        return Verdict(Outcome.BLOCKED, "stall", message)


@dataclass(frozen=True)
class TimeLimit(StopCondition):
    """Fails after a time on the robot's clock."""

    seconds: Positive = parameter(60.0, "s.")

    def watch(self, task: Task) -> Watch:
        start = task.state.time
        while task.state.time - start < self.seconds:
            yield
        return Verdict(
            Outcome.TIMEOUT, "timeout", f"Time ran out after {self.seconds:g} s, at {task.opening}."
        )
