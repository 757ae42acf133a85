"""Checks a claim that the mechanism is open against all that the robot has sensed since it was made."""

import math
from dataclasses import replace

from skills.audit.scans import leaf_moved_to, odometry_drift
from skills.robot.geometry import norm
from skills.task import Task
from skills.verdict import Outcome, Verdict

_FELT = 0.6  # N
_LEAST_CLOSER = 4.0  # N; a lasting force below this is not that of a door which shuts by itself
_SETTLING = 0.002  # m at the handle, by which it may be found short of the minimum
_HINGED_SCAN_TOLERANCE, _SLIDING_SCAN_TOLERANCE = 0.025, 0.004  # m
# Drift bends the track, so the fitted arc is off by up to this many times the drift itself.
_BENDING = 7.0
_ACROSS_WEIGHT = 1.6  # A scan shows a shift across the front surely, and one along it only in part.
_LEAF_TOLERANCE = math.radians(6)
_FLAP_DEPTH = 0.1  # m from a lowered flap's handle up to its other face


class Claim:
    """Made when a node reports `opened` or `closed`, and reviewed once the robot is at rest."""

    def __init__(self, task: Task, verdict: Verdict) -> None:
        self._task, self._verdict = task, verdict
        self._felt = task.force.dot(task.state.tool.rotation)
        self._was_hooked = task.belief.grip.held and task.model.tool_kind == "hook"
        self._was_measured = verdict.outcome is Outcome.OPENED and task.is_open_enough
        self._scan, self._distance = task.state.scan, task.belief.articulation.distance
        if self._was_measured:
            self._verdict = replace(verdict, message=f"{verdict.message} {_uncertainty(task)}".lstrip())
        self._is_flap_in_view = _has_dropped_to_the_scanner(task)

    def reviewed(self) -> Verdict:
        """The verdict as it was claimed, or else what speaks against it."""
        objection = self._felt_nothing()
        if objection is None and self._was_measured:
            objection = self._moved_back() or self._drifted() or self._swung_back()
        return replace(objection, node=self._verdict.node) if objection else self._verdict

    def _felt_nothing(self) -> Verdict | None:
        """A hook is known to hold only by its force, so a sensor with an offset holds thin air."""
        task = self._task
        offset = task.force.dot(task.state.tool.rotation)
        is_offset = norm(offset) > _FELT and (not task.belief.grip.held or norm(offset) < _LEAST_CLOSER)
        if not (self._was_hooked and is_offset and norm(self._felt - offset) < _FELT):
            return None
        message = f"The hook held nothing: the {norm(offset):.1f} N that it felt are the force sensor's own."
        return Verdict(Outcome.FAULT, "force_offset", message)

    def _moved_back(self) -> Verdict | None:
        if self._task.belief.articulation.distance > self._distance - _SETTLING or self._spare() > -_SETTLING:
            return None
        message = f"The mechanism was open, but went back to {self._task.opening} before it was let go."
        return Verdict(Outcome.FAILED, "moved_back", message)

    def _drifted(self) -> Verdict | None:
        task, mechanism = self._task, self._task.belief.articulation.mechanism
        if (
            task.belief.closed_scan is None
            or self._scan is None
            or mechanism is None
            or self._is_flap_in_view
        ):
            return None
        drift = odometry_drift(task.belief.closed_scan, self._scan, task.belief.perceived.position)
        if mechanism.radius is None:
            if abs(drift.dot(mechanism.axis) - self._distance) < _HINGED_SCAN_TOLERANCE:
                return None  # What has moved in the scan is the front itself.
            tolerance = float(drift.dot(mechanism.axis)) - _SLIDING_SCAN_TOLERANCE
        else:
            assert task.belief.articulation.start is not None
            seen = leaf_moved_to(
                task.belief.closed_scan, self._scan, mechanism, task.belief.articulation.start
            )
            is_seen_open = seen is not None and seen >= task.goal.min_angle
            size = max(norm(drift), _ACROSS_WEIGHT * abs(drift.dot(task.belief.perceived.normal)))
            tolerance = (size - _HINGED_SCAN_TOLERANCE) * (1.0 if is_seen_open else _BENDING)
        if tolerance <= max(self._spare(), 0.0):
            return None
        message = (
            f"The odometry has drifted by {norm(drift):.2f} m against the scanner, "
            f"so the opening of {task.opening} cannot be trusted."
        )
        return Verdict(Outcome.FAULT, "odometry_drift", message)

    def _swung_back(self) -> Verdict | None:
        task, articulation = self._task, self._task.belief.articulation
        if (
            self._scan is None
            or task.state.scan is None
            or not articulation.mechanism
            or articulation.start is None
        ):
            return None
        opening = leaf_moved_to(self._scan, task.state.scan, articulation.mechanism, articulation.start)
        if opening is None or opening >= min(
            task.goal.min_angle + _LEAF_TOLERANCE, articulation.angle - _LEAF_TOLERANCE
        ):
            return None
        message = f"The door was open, but the scanner now sees it at {math.degrees(opening):.0f} degrees."
        return Verdict(Outcome.FAILED, "moved_back", message)

    def _spare(self) -> float:
        """How far past the minimum opening the handle is believed to be (m)."""
        goal, articulation = self._task.goal, self._task.belief.articulation
        if articulation.mechanism is not None and articulation.mechanism.radius is not None:
            return (articulation.angle - goal.min_angle) * articulation.mechanism.radius
        return articulation.distance - goal.min_travel


def _uncertainty(task: Task) -> str:
    articulation = task.belief.articulation
    spread = 2 * articulation.opening_sd
    figure = f"{math.ceil(math.degrees(spread))} degrees" if articulation.is_revolute else f"{spread:.2f} m"
    source = "the scan of the leaf" if articulation.is_confirmed_by_scan else "the tool's path"
    return f"By {source}, the opening is sure to {figure}."


def _has_dropped_to_the_scanner(task: Task) -> bool:
    """Such a flap hides all that stands still. The fall of its handle is known without odometry."""
    scanners, articulation = task.model.description.scanners, task.belief.articulation
    start, point = articulation.start, articulation.point
    if start is None or point is None:
        return False
    return any(point[2] < scanner.height + _FLAP_DEPTH < start[2] - _FLAP_DEPTH for scanner in scanners)
