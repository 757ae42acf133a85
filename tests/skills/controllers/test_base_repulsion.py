from dataclasses import replace

import numpy as np
import pytest

from skills.controllers.base_repulsion import clear_of_obstacles
from skills.robot.state import Scan


@pytest.mark.parametrize(("twist", "left"), [((-0.1, 0.05, 0), (0, 0.05, 0)), ((0.1, 0, 0), (0.1, 0, 0))])
def test_the_base_slides_along_a_wall_behind_it(resting_task, twist, left):
    wall = Scan(0, np.c_[np.linspace(-1, 1, 101), np.full(101, -0.27)])
    state = replace(resting_task.state, base=np.array([0, 0, np.pi / 2]), scan=wall)
    assert clear_of_obstacles(np.array(twist), state, 0.25) == pytest.approx(left, abs=0.002)
