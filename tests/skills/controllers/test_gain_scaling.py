import math
from dataclasses import replace

import numpy as np
import pytest

from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import Scenario
from skills.controllers.gain_scaling import GainScaling
from skills.robot.geometry import yaw_rotation

SLANT = math.radians(30)
SLANTED_SLIDING_DOOR = f"""<robot name="desk">
  <link name="desk">
    <collision><origin xyz="-0.35 0 0.25"/><geometry><box size="0.4 1.2 0.5"/></geometry></collision>
  </link>
  <link name="door">
    <collision><origin xyz="-0.07 0 0"/><geometry><box size="0.02 0.4 0.3"/></geometry></collision>
    <collision><geometry><box size="0.025 0.025 0.2"/></geometry></collision>
  </link>
  <joint name="slide" type="prismatic">
    <parent link="desk"/><child link="door"/>
    <origin xyz="0 0 0.7" rpy="0 {-SLANT} 0"/><axis xyz="0 -1 0"/><limit lower="0" upper="0.35"/>
  </joint>
</robot>"""


class ForceWhileSliding(Observer):
    def __init__(self):
        self.into_the_door = []

    def sampled(self, run):
        if 0.05 < run.task.progress.distance < 0.28:
            self.into_the_door.append(run.task.state.force.dot(run.task.handle.normal))


@pytest.mark.parametrize("heading", [0.0, 1.2])
def test_only_the_force_along_the_arms_reach_is_cut(resting_task, heading):
    state = replace(resting_task.state, base=np.array([0, 0, heading]))
    ahead, left, _ = yaw_rotation(heading).T
    scaling = GainScaling(resting_task.model)
    assert scaling.force(state, left, 0.01) == pytest.approx(0.01 * left, abs=1e-4)
    assert 0.003 < scaling.force(state, ahead, 0.01).dot(ahead) < 0.008


def test_a_slanted_sliding_door_held_with_a_straight_wrist_does_not_chatter(tmp_path):
    (tmp_path / "desk.urdf").write_text(SLANTED_SLIDING_DOOR)
    handle = {
        "position": (0, 0, 0.7),
        "normal": (math.cos(SLANT), 0, math.sin(SLANT)),
        "direction": (-math.sin(SLANT), 0, math.cos(SLANT)),
    }
    mechanism = {"urdf": tmp_path / "desk.urdf", "joint": "slide", "handle": handle}
    forces = ForceWhileSliding()
    result = run_scenario(Scenario.model_validate({"mechanism": mechanism}), observers=[forces])
    assert result.outcome == "opened"
    assert np.std(forces.into_the_door) < 2
