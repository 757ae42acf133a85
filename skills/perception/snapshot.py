"""Takes an image with the robot at rest, and masks the robot out of it."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from skills.motion import during, hold_still
from skills.perception.silhouette import silhouette
from skills.perception.view import View
from skills.robot.camera import RgbdImage, camera_in_link, links_in_base
from skills.robot.command import Command
from skills.robot.geometry import Pose, norm
from skills.robot.model import RobotModel
from skills.robot.state import RobotState
from skills.task import Task

_SETTLING_TIME, _IMAGE_TIMEOUT = 2.0, 3.0  # s
_STILL_BASE, _STILL_JOINTS, _STILL_LIFT = 0.01, 0.03, 1e-4  # m/s and rad/s; rad/s; m in a cycle


def take_view(task: Task, camera: str) -> Generator[Command, None, View | None]:
    """None if the camera delivers no image."""
    robot, hold, lift = task.vision.robot, hold_still(task), task.state.lift
    for _ in during(task, _SETTLING_TIME):
        yield next(hold)
        state, (before, lift) = task.state, (lift, task.state.lift)
        is_still = norm(state.base_velocity) < _STILL_BASE and np.abs(state.velocity).max() < _STILL_JOINTS
        if is_still and abs(lift - before) < _STILL_LIFT:
            break
    since = task.state.time
    for _ in during(task, _IMAGE_TIMEOUT):
        image = None if robot is None else robot.image(camera)
        if image is not None and image.time >= since:
            break
        yield next(hold)
    else:
        return None
    state = task.state
    masking = task.vision.compute(lambda: _masked(task.model, state, camera, image), hold, is_brief=True)
    return (yield from masking)


def _masked(model: RobotModel, state: RobotState, name: str, image: RgbdImage) -> View:
    camera = model.description.cameras[name]
    links = links_in_base(model, state.position, state.lift, state.gripper)
    pose = links[camera.link] @ camera_in_link(camera)
    is_robot = silhouette(model, links, pose, image.intrinsics)
    image = replace(image, depth=np.where(is_robot, np.float32(0), image.depth), camera=name, hidden=is_robot)
    return View(image, Pose.planar(state.base) @ pose)
