from dataclasses import replace

import numpy as np
import pytest

from skills.perception.registration import misregistration


def test_depth_that_is_shifted_against_the_colour_is_noticed(door):
    scene = door(distance=2.0)
    scene.add(-0.2, 0.1, 0.3, 0.3, standoff=0.5)
    scene.add(0.25, -0.1, 0.2, 0.4, standoff=0.4)
    image = scene.image()
    image = replace(image, depth=scene.depth.astype(np.float32))
    assert misregistration(image) is None
    shifted = replace(image, depth=np.roll(image.depth, 20, axis=1))
    assert misregistration(shifted) == pytest.approx((-20, 0), abs=3)
