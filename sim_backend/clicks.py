"""The simulated user, who clicks on the true handle and is a few pixels off."""

import numpy as np

from sim_backend.robot import SimRobot
from skills.robot.camera import RgbdImage
from skills.robot.geometry import Array

_SPREAD, _FARTHEST = 2.0, 4.0  # pixels
_HIDDEN_BEHIND = 0.15  # fraction of the handle's depth by which something nearer hides it


def click_on(point: Array, robot: SimRobot, image: RgbdImage, seed: int) -> tuple[float, float] | None:
    """The pixel of a point of the world in the latest image. None if that does not show it."""
    pose, lens = robot.camera(image.camera).true_pose(), image.intrinsics
    seen = (point - pose.position) @ pose.rotation
    error = np.random.default_rng([seed, 0xC11C]).normal(0, _SPREAD, 2).clip(-_FARTHEST, _FARTHEST)
    u, v = np.round(lens.project(seen) + error).astype(int).tolist()
    if not lens.contains(u, v) or robot.faults.covers(image.camera):
        return None
    is_hidden = 0 < image.depth[v, u] < (1 - _HIDDEN_BEHIND) * seen[2]
    return None if is_hidden or (image.hidden is not None and image.hidden[v, u]) else (u, v)
