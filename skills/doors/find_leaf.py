"""Finding a door again after the handle was lost."""

import math
from dataclasses import dataclass

import numpy as np

from skills.motion import during, hold_still
from skills.planning.doorway import Doorway
from skills.ports import HandleSkill
from skills.robot.state import Scan
from skills.skill import Positive, Steps, done, parameter
from skills.task import Task

_SMALLEST_LEAF = 0.6  # m; a narrower one is furniture, whose carcass the scanner would take for it
_WINDOW = math.radians(2)
_STRETCHES = 6  # of the leaf, most of which must be seen
_STILL, _STILL_FOR = math.radians(1), 0.6  # s
_SHUT = math.radians(4)
_COASTING = math.radians(25)


@dataclass(frozen=True)
class FindLeaf(HandleSkill):
    """Wait until the scanner shows the leaf at rest, and take the handle to be there.

    Where the scanner sees no leaf, the handle stays where it was last felt.
    """

    timeout: Positive = parameter(12.0, "How long to wait for a leaf that keeps moving (s).")

    def run(self, task: Task) -> Steps:
        doorway, widest = task.belief.doorway, task.belief.articulation.widest_angle + _COASTING
        unseen = done("leaf_unseen", f"The mechanism is taken to stand at {task.opening}.")
        if doorway is None or doorway.width < _SMALLEST_LEAF or _sees_only_the_carcass(task, doorway):
            return unseen
        scan, angle, since = None, None, task.state.time
        for _, command in zip(during(task, self.timeout), hold_still(task), strict=False):
            if task.state.scan is not None and task.state.scan is not scan:
                scan = task.state.scan
                seen = _leaf_angle(doorway, scan, widest)
                if seen is not None and (angle is None or abs(seen - angle) > _STILL):
                    angle, since = seen, task.state.time
                elif seen is None and angle is not None:
                    since = task.state.time
            if task.state.time - since > _STILL_FOR:
                break
            yield command
        if angle is None:
            return unseen
        if angle < _SHUT:
            task.belief.start_over()
            return done("leaf_shut", "The door has shut again.")
        task.belief.articulation.turn_to(angle)
        return done("leaf_found", f"The door stands at {task.opening}.")


def _sees_only_the_carcass(task: Task, doorway: Doorway) -> bool:
    """Under a leaf that hangs above the scanner, the front looked shut even while it was held open."""
    if task.belief.held_scan is None or task.belief.articulation.angle < 1.5 * _SHUT:
        return False
    seen = _leaf_angle(doorway, task.belief.held_scan, task.belief.articulation.angle + _COASTING)
    return seen is not None and seen < task.belief.articulation.angle / 3


def _leaf_angle(doorway: Doorway, scan: Scan, widest: float) -> float | None:
    """The bearing along which the scan has points on most stretches of the leaf."""
    distances, bearings = doorway.polar(scan.points)
    stretches = np.floor((distances / doorway.handle[0] - 0.4) / 0.6 * _STRETCHES)
    on_leaf = (stretches >= 0) & (stretches < _STRETCHES) & (bearings > -4 * _WINDOW) & (bearings < widest)
    bearings, stretches = bearings[on_leaf], stretches[on_leaf]
    near = np.abs(bearings[:, None] - bearings) < _WINDOW
    seen = [len(set(stretches[row])) for row in near]
    if max(seen, default=0) <= _STRETCHES / 2:
        return None
    return float(np.median(bearings[near[np.argmax(seen)]]))
