"""Seeing that a room door is shut: its leaf then lies parallel to the wall."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from skills.motion import during, hold_still
from skills.planning.doorway import Doorway
from skills.ports import HandleSkill
from skills.robot.geometry import Array
from skills.robot.state import Scan
from skills.skill import Positive, Steps, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_WINDOW = 4.0  # s of scans that are fitted together
_ON_THE_LEAF = 0.12  # m from the hinge, clear of the frame
_ON_THE_WALL = (0.15, 1.0)  # m from the opening, clear of the trim
_NEAR_THE_WALL = 0.3  # m
_SAME_SURFACE = 0.035  # m
_FEWEST_POINTS = 8
_PLAINLY_OPEN = 0.06  # m
_CREDIBLE_SDS = 2.5


@dataclass(frozen=True)
class SeeShut(HandleSkill):
    """Stand still and watch a room door, until the scans show its leaf parallel to the wall."""

    tolerance: Positive = parameter(0.009, "The widest that the gap at the handle may be (m).")
    timeout: Positive = parameter(8.0, "How long to watch (s).")

    def run(self, task: Task) -> Steps:
        doorway = task.belief.doorway
        if doorway is None or task.state.scan is None:
            message = "Only a door that swings aside can be seen shut, and only with a scanner."
            return Verdict(Outcome.FAILED, "not_confirmed", message)
        scans: deque[Scan] = deque()
        last, seen = task.state.scan, None
        for _, command in zip(during(task, self.timeout), hold_still(task), strict=False):
            if (scan := task.state.scan) is not None and scan is not last:
                last, alone = scan, gap_in(doorway, scan.points)
                scans.append(scan)
                is_open = alone is not None and alone[0] > _PLAINLY_OPEN
                while len(scans) > 1 and (is_open or scans[0].time < scan.time - _WINDOW):
                    scans.popleft()
                seen = gap_in(doorway, np.vstack([scan.points for scan in scans]))
                if seen is not None and abs(seen[0]) + _CREDIBLE_SDS * seen[1] < self.tolerance:
                    message = f"The leaf lies in its wall, within {self.tolerance:g} m as scanned."
                    return Verdict(Outcome.CLOSED, "seen_shut", message)
            yield command
        if seen is None or seen[0] < self.tolerance:
            message = "The door may be shut, but the scanner does not see enough of leaf and wall to tell."
            return Verdict(Outcome.FAILED, "not_confirmed", message)
        return Verdict(Outcome.BLOCKED, "not_shut", f"The door stands {seen[0]:.3f} m short of its frame.")


def gap_in(doorway: Doorway, points: Array) -> tuple[float, float] | None:
    """The gap at the handle that scanned points show, and its standard deviation (m)."""
    along, ahead = (points - doorway.hinge) @ doorway.along, (points - doorway.hinge) @ doorway.opening
    near, far = _ON_THE_WALL
    spans = (
        (_ON_THE_LEAF, doorway.handle[0] - near / 3),
        (-far, -near),
        doorway.width + np.array((near, far)),
    )
    inside = [(along > low) & (along < high) & (abs(ahead) < _NEAR_THE_WALL) for low, high in spans]
    leaf = _line(along[inside[0]], ahead[inside[0]])
    wall = _line(along[inside[1] | inside[2]], ahead[inside[1] | inside[2]])
    if leaf is None or wall is None:
        return None
    reach = float(doorway.handle[0])
    return reach * (leaf[0] - wall[0]), reach * math.hypot(leaf[1], wall[1])


def _line(x: Array, y: Array) -> tuple[float, float] | None:
    """The slope of the line that most points lie on, and its standard deviation."""
    if len(x) < _FEWEST_POINTS:
        return None
    # The median slope of pairs far apart shrugs off what stands in front of a wall.
    order = np.argsort(x)
    first, second = order[: len(x) // 2], order[len(x) - len(x) // 2 :]
    slope = float(np.median((y[second] - y[first]) / np.maximum(x[second] - x[first], 1e-6)))
    offsets = y - slope * x
    on_line = abs(offsets - np.median(offsets)) < _SAME_SURFACE
    if on_line.sum() < max(_FEWEST_POINTS, len(x) / 2):
        return None
    fit, covariance = np.polyfit(x[on_line], y[on_line], 1, cov=True)
    return float(fit[0]), math.sqrt(covariance[0, 0])
