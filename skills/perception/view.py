"""An image with the place that it was taken from, and the handles that were seen in it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from skills.robot.camera import RgbdImage
from skills.robot.geometry import Array, Pose

if TYPE_CHECKING:
    from skills.perception.sighting import Sighting


@dataclass(frozen=True, eq=False)
class View:
    image: RgbdImage
    """With no depth where it shows the robot itself."""
    pose: Pose
    """The camera's optical frame in the odometry frame."""
    sightings: tuple["Sighting", ...] = ()
    chosen: int | None = None
    """The index of the sighting that the robot went by."""

    @property
    def up(self) -> Array:
        """In the optical frame."""
        return self.pose.rotation[2]

    def shows(self, point: Array) -> bool:
        """Whether a point of the odometry frame lies in the image, and not behind the robot."""
        image = self.image
        u, v = image.intrinsics.project(self.to_camera(point)).tolist()
        return image.intrinsics.contains(u, v) and not image.hides(u, v)

    def to_odometry(self, points: Array) -> Array:
        return points @ self.pose.rotation.T + self.pose.position

    def to_camera(self, points: Array) -> Array:
        return (points - self.pose.position) @ self.pose.rotation
