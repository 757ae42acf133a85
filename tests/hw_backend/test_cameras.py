from types import SimpleNamespace

import numpy as np
import pytest

from hw_backend.cameras import Camera
from hw_backend.messages import CameraSample, ImageSample
from skills.robot.interface import RobotFaultError
from skills.robot.ros_description import CameraTopics

INFO = CameraSample(1.0, 2, 1, 500.0, 500.0, 1.0, 0.5)
BGR = ImageSample(1.0, "bgr8", 2, 1, 8, bytes([1, 2, 3, 4, 5, 6, 0, 0]))


def image(colour, depth):
    waiting = {"/colour": [colour], "/depth": [depth], "/info": [INFO]}
    camera = Camera("head", CameraTopics(colour="/colour", depth="/depth", info="/info"))
    return camera.image(SimpleNamespace(newest=waiting.pop))


@pytest.mark.parametrize(
    "depth",
    [
        ImageSample(1.0, "16UC1", 2, 1, 4, np.array([1500, 65535], "<u2").tobytes()),
        ImageSample(1.0, "16UC1", 2, 1, 4, np.array([1500, 0], ">u2").tobytes(), is_big_endian=True),
        ImageSample(1.0, "32FC1", 2, 1, 8, np.array([1.5, np.nan], "<f4").tobytes()),
    ],
)
def test_colour_becomes_rgb_and_depth_metres(depth):
    decoded = image(BGR, depth)
    assert decoded.colour.tolist() == [[[3, 2, 1], [6, 5, 4]]]
    assert decoded.depth.tolist() == [[pytest.approx(1.5), 0]] and decoded.intrinsics.fx == 500


def test_images_of_different_moments_are_no_pair():
    assert image(BGR, ImageSample(1.2, "16UC1", 2, 1, 4, bytes(4))) is None


@pytest.mark.parametrize(
    ("depth", "words"),
    [
        (ImageSample(1.0, "16UC1", 4, 1, 8, bytes(8)), "must be registered"),
        (ImageSample(1.0, "rgb8", 2, 1, 6, bytes(6)), "encoded as 'rgb8'"),
        (ImageSample(1.0, "16UC1", 2, 1, 4, bytes(1)), "shorter"),
    ],
)
def test_an_image_that_is_of_no_use_is_explained(depth, words):
    with pytest.raises(RobotFaultError, match=words):
        image(BGR, depth)
