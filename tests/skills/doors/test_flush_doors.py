"""A pushed door that is flush with its wall, so that nothing shows beforehand which way it opens."""

from pathlib import Path

import pytest
import yaml

import skills.robot
import unlatch

OMNI = Path(skills.robot.__file__).parent / "descriptions" / "omni.yaml"
KNOB = (
    '<origin xyz="0.058 0 0" rpy="0 1.571 0"/><geometry><cylinder radius="0.027" length="0.03"/></geometry>'
)
LEVER = '<origin xyz="0.058 -0.06 0"/><geometry><box size="0.018 0.13 0.018"/></geometry>'
DOOR = """<robot name="door">
  <link name="wall">
    <collision><origin xyz="-0.055 -0.8 1.05"/><geometry><box size="0.13 1.5 2.1"/></geometry></collision>
    <collision><origin xyz="-0.055 1.574 1.05"/><geometry><box size="0.13 1.5 2.1"/></geometry></collision>
  </link>
  <link name="leaf">
    <collision><origin xyz="0.02 0.41 1.02"/><geometry><box size="0.04 0.81 2"/></geometry></collision>
  </link>
  <link name="handle"><collision>{grip}</collision></link>
  <joint name="hinge" type="revolute">
    <origin xyz="-0.04 0 0"/><parent link="wall"/><child link="leaf"/><axis xyz="0 0 1"/>
    <limit lower="0" upper="1.7"/><dynamics friction="2"/>
  </joint>
  <joint name="spindle" type="revolute">
    <origin xyz="0.04 0.76 1"/><parent link="leaf"/><child link="handle"/><axis xyz="1 0 0"/>
    <limit lower="0" upper="0.7"/>
  </joint>
</robot>"""


@pytest.fixture
def push(tmp_path):
    def push(grip, handle, robot="omni"):
        urdf = tmp_path / "door.urdf"
        urdf.write_text(DOOR.format(grip=grip))
        handle = {"normal": [1, 0, 0], **handle}
        return unlatch.run(
            {
                "robot": {"model": robot, "tool": "gripper"},
                "mechanism": {"urdf": str(urdf), "joint": "hinge", "latch": "latched", "handle": handle},
            }
        )

    return push


@pytest.mark.slow
def test_the_wrist_leans_from_a_jamb_that_lies_behind_the_knob(push):
    result = push(KNOB, {"kind": "knob", "position": [0.058, 0.76, 1]})
    assert result.outcome == "opened", result.message
    assert result.truth.goal_reached and result.truth.collisions == 0 and result.truth.peak_force < 80


@pytest.mark.slow
def test_fingers_that_slip_in_the_pull_grip_again_and_push(push, tmp_path):
    robot = yaml.safe_load(OMNI.read_text()) | {"urdf": str(OMNI.with_suffix(".urdf"))}
    robot["tools"]["gripper"]["force"] = 28
    weak = tmp_path / "weak.yaml"
    weak.write_text(yaml.safe_dump(robot))
    result = push(LEVER, {"kind": "lever", "position": [0.058, 0.69, 1], "direction": [0, 1, 0]}, str(weak))
    assert result.outcome == "opened", result.message
    assert result.truth.goal_reached and "FindLeaf" in result.nodes
