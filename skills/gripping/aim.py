"""Where to aim the tool: at the handle first, and round it after a miss."""

import numpy as np

from skills.robot.geometry import UP, Pose, across, cross, unit
from skills.task import Task

# For each try: the side that the tool's z axis is on, and the offset (m) into the surface, along the
# bar and across it. A hook covers 10 cm across the bar as it slides, so it changes sides instead.
_TRIES = {
    "hook": (
        (1, 0, 0, 0),
        (-1, 0, 0, 0),
        (1, 0, 0.04, 0),
        (-1, 0, -0.04, 0),
        (1, 0, -0.04, 0),
        (-1, 0, 0.04, 0),
    ),
    "gripper": (
        (1, 0, 0, 0),
        (1, 0.03, 0, 0.04),
        (1, 0.03, 0, -0.04),
        (1, 0.03, 0.04, 0),
        (1, 0.03, -0.04, 0),
        (1, 0.05, 0, 0),
    ),
}


def aim(task: Task) -> Pose:
    """The tool pose that would hold the handle, by the present guess."""
    handle, tries = task.handle, _TRIES[task.model.tool_kind]
    side, *offset = tries[task.misses % len(tries)]
    forward = -handle.normal
    crosswise = unit(across(UP, forward) if handle.direction is None else cross(forward, handle.direction))
    # As in Jain and Kemp, the hook first points up or to the left.
    if crosswise.dot(UP + cross(UP, forward)) < 0:
        crosswise = -crosswise
    axes = np.column_stack((forward, cross(crosswise, forward), crosswise))
    return Pose(handle.position + axes @ offset, axes * (1, side, side))
