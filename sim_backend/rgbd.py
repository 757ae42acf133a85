"""The simulated robot's RGB-D cameras. They render only on request, and draw on noise of their own."""

import math
import zlib

import numpy as np
import pinocchio as pin
from scipy import ndimage

from sim_backend.depth_faults import spoil_depth
from sim_backend.engine import Body, Engine
from skills.robot import urdf
from skills.robot.camera import Intrinsics, RgbdImage, camera_in_link
from skills.robot.geometry import UP, Pose, unit
from skills.robot.model import RobotModel

_NEAR, _FAR = 0.03, 60.0  # m; what is nearer than this is the camera's own housing
_BLUR = 0.6  # pixels
_COLOUR_NOISE = 3.0  # of 255
_EXPOSURES = (0.7, 1.1)
_UNDER_A_COVER = 6.0  # of 255


class RgbdCamera:
    def __init__(self, engine: Engine, robot: Body, model: RobotModel, name: str, seed: int) -> None:
        self._engine, self._robot, self._name = engine, robot, name
        camera = self._camera = model.description.cameras[name]
        self.intrinsics = Intrinsics.of(camera)
        self.exact_depth = np.zeros((camera.height, camera.width), np.float32)
        """Of the last image. It tells what the simulated user can see, and never reaches the robot."""
        random = self._random = np.random.default_rng([seed, zlib.crc32(name.encode())])
        self._bias, self._exposure = random.normal(0, camera.faults.bias), random.uniform(*_EXPOSURES)
        self._light = random.normal(0, 0.4, 3) + UP
        mount_error = Pose(
            random.normal(0, camera.faults.mount_error, 3),
            pin.exp3(random.normal(0, math.radians(camera.faults.mount_error_deg), 3)),
        )
        self._carrier, link_in_carrier = _carrier(robot, model, camera.link)
        self._in_carrier = link_in_carrier @ camera_in_link(camera) @ mount_error

    def true_pose(self) -> Pose:
        """The optical frame in the world."""
        return self._robot.link_pose(self._carrier) @ self._in_carrier

    def take(self, time: float, is_covered: bool = False) -> RgbdImage:
        shape = (self.intrinsics.height, self.intrinsics.width)
        if is_covered:
            colour, depth = np.full((*shape, 3), _UNDER_A_COVER, np.float32), np.zeros(shape, np.float32)
        else:
            colour, exact = self._render()
            self.exact_depth = exact
            depth = spoil_depth(exact, colour.max(axis=2), self._camera, self._bias, self._random)
            colour = ndimage.gaussian_filter(colour, (_BLUR, _BLUR, 0), truncate=2) * self._exposure
        colour += _COLOUR_NOISE * self._random.standard_normal(colour.shape, dtype=np.float32)
        return RgbdImage(colour.clip(0, 255).astype(np.uint8), depth, self.intrinsics, self._name, time)

    def _render(self) -> tuple[np.ndarray, np.ndarray]:
        engine, pose, lens = self._engine, self.true_pose(), self.intrinsics
        _, down, ahead = pose.rotation.T
        vertical_deg = math.degrees(2 * math.atan(lens.height / 2 / lens.fy))
        projection = list(
            engine.computeProjectionMatrixFOV(vertical_deg, lens.width / lens.height, _NEAR, _FAR)
        )
        # TinyRenderer samples each pixel at its lower left corner, not at its centre.
        projection[8:10] = 1 / lens.width, 1 / lens.height
        _, _, colour, buffer, _ = engine.getCameraImage(
            lens.width,
            lens.height,
            engine.computeViewMatrix(pose.position, pose.position + ahead, -down),
            projection,
            lightDirection=unit(self._light - ahead),
            lightAmbientCoeff=0.55,
            lightDiffuseCoeff=0.45,
            lightSpecularCoeff=0.05,
            renderer=engine.ER_TINY_RENDERER,
            flags=engine.ER_NO_SEGMENTATION_MASK,
        )
        shape = (lens.height, lens.width)
        depth = _FAR * _NEAR / (_FAR - (_FAR - _NEAR) * np.reshape(buffer, shape).astype(float))
        return np.reshape(colour, (*shape, 4))[..., :3].astype(np.float32), depth.astype(np.float32)


def _carrier(robot: Body, model: RobotModel, link: str) -> tuple[int, Pose]:
    """The simulator's link into which a link has been merged, and where in it that lies."""
    poses, joints = urdf.link_poses(model.urdf), urdf.named(model.urdf, "joint")
    parents = [joints[name].find("parent") for name in urdf.chain_to(model.urdf, link)]
    above = [link, *(parent.attrib["link"] for parent in reversed(parents) if parent is not None)]
    carrier = next(name for name in above if name in robot.links)
    return robot.links[carrier], poses[carrier].relative(poses[link])
