"""An RGB-D image, the pinhole model that it obeys, and where a robot's camera is."""

import math
from dataclasses import dataclass

import numpy as np
import pinocchio as pin
from numpy.typing import NDArray

from skills.robot import urdf
from skills.robot.camera_description import CameraDescription
from skills.robot.geometry import Array, Pose
from skills.robot.model import RobotModel
from skills.robot.state import RobotState

_OPTICAL_AXES = np.array([[0.0, 0.0, 1.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]])


@dataclass(frozen=True)
class Intrinsics:
    """A pinhole camera, in pixels. Its optical frame has x to the right, y down and z ahead."""

    fx: float
    fy: float
    cx: float
    cy: float
    width: int
    height: int

    @staticmethod
    def of(camera: CameraDescription) -> "Intrinsics":
        focal = camera.width / 2 / math.tan(math.radians(camera.field_of_view_deg) / 2)
        return Intrinsics(
            focal, focal, (camera.width - 1) / 2, (camera.height - 1) / 2, camera.width, camera.height
        )

    def rays(self, u: Array | float, v: Array | float) -> Array:
        """The points at a depth of 1 m that some pixels show, (..., 3)."""
        x, y = np.broadcast_arrays((u - self.cx) / self.fx, (v - self.cy) / self.fy)
        return np.stack((x, y, np.ones_like(x)), axis=-1)

    def project(self, points: Array) -> Array:
        """The pixels (u, v) of points in the optical frame. One behind the lens lands far outside."""
        depth = np.maximum(points[..., 2:], 1e-6)
        return points[..., :2] / depth * (self.fx, self.fy) + (self.cx, self.cy)

    def contains(self, u: float, v: float) -> bool:
        return 0 <= u <= self.width - 1 and 0 <= v <= self.height - 1


@dataclass(frozen=True, eq=False)
class RgbdImage:
    """One picture, with depth registered to colour."""

    colour: NDArray[np.uint8]
    """(height, width, 3), RGB."""
    depth: NDArray[np.float32]
    """(height, width), along the optical axis (m). Zero where nothing returned."""
    intrinsics: Intrinsics
    camera: str = ""
    """Its name in the robot file."""
    time: float = 0.0
    """When it was taken, on the robot's clock (s)."""
    hidden: NDArray[np.bool_] | None = None
    """(height, width): the pixels that show the robot itself. A backend leaves this out."""

    def hides(self, u: float, v: float) -> bool:
        """Whether the robot itself is at a pixel of the image."""
        return self.hidden is not None and bool(self.hidden[round(v), round(u)])


def camera_in_link(camera: CameraDescription) -> Pose:
    """The optical frame in the link that carries the camera."""
    rotation = pin.rpy.rpyToMatrix(np.radians(camera.rpy_deg))
    return Pose(np.array(camera.position), rotation if camera.optical else rotation @ _OPTICAL_AXES)


def links_in_base(model: RobotModel, position: Array, lift: float, gripper: float = 0.0) -> dict[str, Pose]:
    """Every link of the robot, for a position of arm, lift and fingers."""
    return urdf.link_poses(model.urdf, model.urdf_positions(position, lift, gripper))


def camera_pose(model: RobotModel, name: str, state: RobotState) -> Pose:
    """A camera's optical frame in the odometry frame, as far as the robot knows."""
    camera = model.description.cameras[name]
    link = links_in_base(model, state.position, state.lift)[camera.link]
    return Pose.planar(state.base) @ link @ camera_in_link(camera)
