import shutil
from pathlib import Path

import pytest

import unlatch
from executive.scenario.shortcomings import robot_shortcomings, task_shortcomings
from sim_backend.spec import GeneratedMechanism
from skills.errors import InputWarning
from skills.robot.description import SHIPPED_FOLDER, load_description
from skills.robot.model import RobotModel

LOST_MESH = '<visual><geometry><mesh filename="gone.stl"/></geometry></visual></link>'


@pytest.fixture
def omni_with(tmp_path):
    def build(old="", new=""):
        shutil.copytree(SHIPPED_FOLDER, tmp_path, dirs_exist_ok=True)
        file = next(
            file for file in (tmp_path / "omni.yaml", tmp_path / "omni.urdf") if old in file.read_text()
        )
        file.write_text(file.read_text().replace(old, new, 1))
        return RobotModel(load_description(tmp_path / "omni.yaml"), "gripper")

    return build


def test_omni_has_none(omni_with):
    door = GeneratedMechanism(kind="room_door", latch="latched", closer_force=30)
    assert not [*robot_shortcomings(omni_with()), *task_shortcomings(omni_with(), "pass_through", door)]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("footprint: 0.25", "footprint: 0.45", "is 0.90 m wide, too wide for doors of less than 1.00 m"),
        ("scanner: {height: 0.2}", "", "has no scanner"),
        ("{height: 0.2}", "{height: 0.2, fov_deg: 220}", "leaves 140 degrees unseen"),
        ('effort="12"', 'effort="1.5"', "too weak"),
        ("  friction: 0.15", "wrench: joint_torques", "Give arm.friction"),
        ("</link>", LOST_MESH, "visual meshes of the robot that are missing (base)"),
    ],
)
def test_a_robots_shortcoming_is_told_with_its_cause(omni_with, old, new, said):
    assert any(said in str(problem) for problem in robot_shortcomings(omni_with(old, new)))


@pytest.mark.parametrize(
    ("mechanism", "goal", "said"),
    [
        ({"kind": "drawer", "handle": {"height": 1.9}}, "open", "1.90 m high"),
        ({"kind": "room_door", "latch": "latched", "handle": {"kind": "knob"}}, "open", "too few joints"),
        ({"kind": "room_door", "width": 0.55}, "pass_through", "too wide, at 0.50 m"),
    ],
)
def test_a_task_that_is_beyond_the_robot_is_told(mechanism, goal, said):
    model = RobotModel(load_description("modular"), "gripper")
    [reason] = task_shortcomings(model, goal, GeneratedMechanism(**mechanism))
    assert said in reason


def test_a_short_arm_is_told_that_it_passes_no_closer():
    model = RobotModel(
        load_description(Path(__file__).parents[3] / "examples/robots/four_joints.yaml"), "gripper"
    )
    [reason] = task_shortcomings(model, "pass_through", GeneratedMechanism(kind="room_door", closer_force=20))
    assert "shuts by itself" in reason
    assert any("shuts by itself" in str(problem) for problem in robot_shortcomings(model))


def test_a_run_warns_before_it_moves():
    too_high = {"robot.model": "modular", "mechanism.handle.height": 1.9}
    with pytest.warns(InputWarning, match="cannot open the cabinet_door: the handle is 1.90 m high"):
        assert unlatch.run("cabinet", overrides=too_high).reason == "out_of_reach"
