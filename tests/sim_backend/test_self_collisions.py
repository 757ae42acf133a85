import numpy as np
import pytest

from skills.errors import InputError


def test_an_arm_that_swings_into_its_own_mast_is_counted_once(rig):
    arm = rig("four_joints", {"robot.start.posture_deg": [-10, 0, -80, 0], "robot.start.lift": 0})
    arm.run(0.2)
    assert arm.world.self_collisions.found == []
    arm.run(3.0, position=np.radians([0, 0, 68, 0]))
    found = arm.world.self_collisions.found
    assert found and all("torso" in pair for pair in found) and len(set(found)) == len(found)


def test_the_floor_counts(rig):
    arm = rig("four_joints", {"robot.start.posture_deg": [-145, 0, -30, 0], "robot.start.lift": 0})
    assert "floor" in arm.world.self_collisions.found[0]


@pytest.mark.parametrize("robot", ["omni", "modular", "stretch", "panda"])
def test_neighbours_that_are_drawn_overlapping_do_not_count(rig, robot):
    arm = rig(robot)
    arm.run(0.6, position=arm.model.ready, gripper=0.05)
    assert arm.world.self_collisions.found == []


@pytest.mark.parametrize(
    ("start", "said"),
    [
        ({"posture_deg": [0, 0]}, "has 2 values for 4 joints"),
        ({"posture_deg": [40, 0, 0, 0]}, "40 for 'arm_flex', beyond its limits. Give -150.1 to 0"),
        ({"lift": 2}, "Give 0 to 0.69 m"),
    ],
)
def test_a_start_that_the_joints_cannot_take_is_refused(rig, start, said):
    with pytest.raises(InputError, match=said):
        rig("four_joints", {f"robot.start.{key}": value for key, value in start.items()})
