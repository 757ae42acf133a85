"""The simulated user, who clicks on the true handle and is a few pixels off."""

import numpy as np

from sim_backend.robot import SimRobot
from sim_backend.world import World
from skills.perception.pointing import NoClick, Pixel
from skills.robot.camera import RgbdImage

_SPREAD, _FARTHEST = 2.0, 4.0  # pixels
_HIDDEN_BEHIND = 0.08  # m from a handle's centre, beyond which a nearer surface is not its own


def click_on_handle(
    world: World, robot: SimRobot, seed: int, image: RgbdImage, name: str | None
) -> Pixel | NoClick:
    """For the image that the robot has just taken."""
    handle = (world.mechanism if name is None else world.mechanisms[name]).handle_now()
    camera, lens = robot.camera(image.camera), image.intrinsics
    pose = camera.true_pose()
    seen = (handle.position - pose.position) @ pose.rotation
    error = np.random.default_rng([seed, 0xC11C]).normal(0, _SPREAD, 2).clip(-_FARTHEST, _FARTHEST)
    u, v = np.round(lens.project(seen) + error).astype(int).tolist()
    if not lens.contains(u, v) or robot.faults.covers(image.camera):
        return NoClick.NOT_IN_VIEW
    is_behind = camera.exact_depth[v, u] < seen[2] - _HIDDEN_BEHIND
    return NoClick.NOT_IN_VIEW if is_behind or image.hides(u, v) else (u, v)
