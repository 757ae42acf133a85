"""Pairs a camera's colour and depth messages into an RGB-D image."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from hw_backend.link import Link
from hw_backend.messages import CameraSample, ImageSample
from skills.robot.camera import Intrinsics, RgbdImage
from skills.robot.interface import RobotFaultError
from skills.robot.ros_description import CameraTopics

_CHANNELS = {"rgb8": (0, 1, 2), "bgr8": (2, 1, 0), "rgba8": (0, 1, 2), "bgra8": (2, 1, 0), "mono8": (0, 0, 0)}
_DEPTHS = {"16UC1": ("u2", 0.001), "mono16": ("u2", 0.001), "32FC1": ("f4", 1.0)}  # REP 118
_SAME_MOMENT = 0.05  # s
_KEPT = 3  # messages of each topic


class Camera:
    def __init__(self, name: str, topics: CameraTopics) -> None:
        self.name, self.topics = name, topics
        self._colours: deque[ImageSample] = deque(maxlen=_KEPT)
        self._depths: deque[ImageSample] = deque(maxlen=_KEPT)
        self._info: CameraSample | None = None
        self._image: RgbdImage | None = None

    def image(self, link: Link) -> RgbdImage | None:
        """The newest, with its stamp for its time. Raises `RobotFaultError` for one that is of no use."""
        for topic, kept in ((self.topics.colour, self._colours), (self.topics.depth, self._depths)):
            kept.extend(each for each in link.newest(topic) if isinstance(each, ImageSample))
        for info in link.newest(self.topics.info):
            self._info = info if isinstance(info, CameraSample) else self._info
        pairs = [
            (c, d) for c in self._colours for d in self._depths if abs(c.stamp - d.stamp) <= _SAME_MOMENT
        ]
        if pairs and self._info:
            colour, depth = max(pairs, key=lambda pair: pair[0].stamp + pair[1].stamp)
            stamp = min(colour.stamp, depth.stamp) or link.stamp()
            if self._image is None or stamp != self._image.time:
                self._image = self._decoded(colour, depth, self._info, stamp)
        return self._image

    def _decoded(
        self, colour: ImageSample, depth: ImageSample, info: CameraSample, stamp: float
    ) -> RgbdImage:
        topics = self.topics
        for topic, image, known in ((topics.colour, colour, _CHANNELS), (topics.depth, depth, _DEPTHS)):
            if image.encoding not in known:
                raise _unusable(f"{topic} is encoded as '{image.encoding}', not as {' or '.join(known)}")
            if (image.width, image.height) != (info.width, info.height):
                raise _unusable(
                    f"{topic} has {image.width} by {image.height} pixels, and {topics.info} says "
                    f"{info.width} by {info.height}. Depth must be registered to colour"
                )
        if not (info.fx > 0 and info.fy > 0):
            raise _unusable(f"{topics.info} has no focal length: the camera is not calibrated")
        code, metres = _DEPTHS[depth.encoding]
        try:
            channels = {"mono8": 1, "rgb8": 3, "bgr8": 3}.get(colour.encoding, 4)
            rgb = _pixels(colour, "u1", channels)[..., _CHANNELS[colour.encoding]]
            raw = _pixels(depth, code, 1)[..., 0]
        except (TypeError, ValueError) as error:
            raise _unusable(f"An image of the camera '{self.name}' is shorter than its size says") from error
        has_return = (raw > 0) & (raw < (0xFFFF if code == "u2" else np.inf))
        distances = np.where(has_return, raw * np.float32(metres), 0).astype(np.float32)
        intrinsics = Intrinsics(info.fx, info.fy, info.cx, info.cy, info.width, info.height)
        return RgbdImage(np.ascontiguousarray(rgb), distances, intrinsics, self.name, stamp)


def _pixels(image: ImageSample, code: str, channels: int) -> NDArray:
    kind = np.dtype((">" if image.is_big_endian else "<") + code)
    strides = image.step, channels * kind.itemsize, kind.itemsize
    return np.ndarray((image.height, image.width, channels), kind, image.data, strides=strides)


def _unusable(cause: str) -> RobotFaultError:
    return RobotFaultError("invalid_state", f"{cause}.")
