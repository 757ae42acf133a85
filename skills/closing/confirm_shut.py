"""Telling a mechanism that is shut from one that an obstacle has stopped. To the arm they feel alike."""

from dataclasses import dataclass

import numpy as np

from skills.motion import during, hold_still
from skills.ports import HandleSkill
from skills.robot.geometry import UP, Array, across, cross, unit
from skills.skill import NonNegative, Positive, Steps, parameter
from skills.task import Task
from skills.verdict import Outcome, Verdict

_BELOW = (-0.04, 0.04)  # m along the leaf from the handle; a free edge is seldom nearer
_BESIDE = ((-0.75, -0.2), (0.2, 0.75))  # clear of a door's trim
_NEAREST, _FARTHEST = -0.1, 0.6  # m behind the leaf's face
_SAME_SURFACE = 0.04  # m
_FEWEST_POINTS = 20


@dataclass(frozen=True)
class ConfirmShut(HandleSkill):
    """With the tool's tip on the leaf, look whether the leaf lies against the front that the scanner sees.

    That is the front below it. If that one is level with the leaf, it may be the leaf itself, and the
    wall or the fronts on both sides must be level with it too.
    """

    thickness: NonNegative = parameter(0.02, "How far a shut leaf may stand out from the front below (m).")
    tolerance: Positive = parameter(0.007, "A narrower gap counts as shut (m).")
    duration: Positive = parameter(3.0, "For how long scans are gathered (s).")

    def run(self, task: Task) -> Steps:
        tool, scans = task.state.tool, {}
        face = tool.position + task.model.tool.tip * tool.rotation[:, 0]
        for _, command in zip(during(task, self.duration), hold_still(task), strict=False):
            if task.state.scan is not None:
                scans[task.state.scan.time] = task.state.scan.points
            yield command
        if not scans:
            return _unconfirmed("this robot has no scanner")
        inward = -unit(across(task.handle.normal, UP))
        axes = np.column_stack((cross(UP, inward)[:2], inward[:2]))
        return self.judge((np.vstack(list(scans.values())) - face[:2]) @ axes)

    def judge(self, points: Array) -> Verdict:
        """For scan points (n, 2), measured from the tool's tip: along the leaf, and behind its face."""
        below = _depth_at_handle(points, _BELOW)
        if below is None:
            return Verdict(Outcome.BLOCKED, "not_shut", "The leaf stopped with no front behind it.")
        gap = below - self.thickness
        if below <= self.tolerance:
            beside = [depth for span in _BESIDE if (depth := _depth_at_handle(points, span)) is not None]
            if len(beside) < len(_BESIDE):
                return _unconfirmed("the scanner sees no wall or front on both sides of it")
            gap = max(map(abs, beside))
        if gap > self.tolerance:
            return Verdict(Outcome.BLOCKED, "not_shut", f"The leaf stopped {gap:.3f} m short of its frame.")
        message = f"The leaf lies against its frame, with a gap of {max(gap, 0.0):.3f} m as scanned."
        return Verdict(Outcome.CLOSED, "against_frame", message)


def _depth_at_handle(points: Array, span: tuple[float, float]) -> float | None:
    """How far behind the leaf's face a surface is that fills a span, were it carried on to the handle."""
    along, depth = points.T
    seen = (span[0] < along) & (along < span[1]) & (depth > _NEAREST) & (depth < _FARTHEST)
    if seen.any():
        seen &= abs(depth - np.median(depth[seen])) < _SAME_SURFACE
    if seen.sum() < _FEWEST_POINTS:
        return None
    return float(np.polynomial.polynomial.polyfit(along[seen], depth[seen], 0 if span == _BELOW else 1)[0])


def _unconfirmed(cause: str) -> Verdict:
    return Verdict(Outcome.FAILED, "not_confirmed", f"The leaf has stopped and may be shut, but {cause}.")
