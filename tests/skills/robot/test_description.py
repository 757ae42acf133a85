import shutil

import pytest

from executive.scenario.check import check_robot
from skills.robot.description import load_description, shipped_robots
from skills.robot.model import RobotModel

HOOK, GRIPPER = "hook: {mount: flange, forward: x}", "gripper: {mount: flange, forward: x}"
OWN_GRIPPER = "gripper: {urdf: gripper.urdf, frame: tool_point, fingers: [upper_finger, lower_finger]}"
LOST_MESH = '<link name="lost"><collision><geometry><mesh filename="gone.stl"/></geometry></collision></link>'
LOST_JOINT = '<joint name="lost" type="fixed"><parent link="base"/><child link="lost"/></joint></robot>'


@pytest.mark.parametrize("name", shipped_robots())
def test_shipped_robots_are_sound(name):
    assert check_robot(name) == []


@pytest.mark.parametrize(
    ("old", "new", "blamed", "said"),
    [
        ("version: 1", "version: 2", "version", "version"),
        ("urdf: omni.urdf", "urdf: gone.urdf", "urdf:", "cannot be read"),
        ("urdf: omni.urdf", "urdf: package://nowhere/a.urdf", "urdf:", "ROS_PACKAGE_PATH"),
        (" elbow,", " elbw,", "joints:", "Did you mean 'elbow'?"),
        (" elbow,", " lift,", "lift:", "as 'arm.joints.3' does"),
        ("upper_arm_roll, elbow", "elbow, upper_arm_roll", "joints:", "not in order"),
        ("upper_arm_roll, elbow", "elbow, elbow", "joints:", "Remove one"),
        ("0, -55, 0]", "0, -55]", "posture_deg:", "has 6 values, and the arm has 7"),
        ("0, 100, 0", "0, 170, 0", "posture_deg:", "beyond the limits of 'elbow'"),
        ("[0, -45,", "[90, -45,", "posture_deg:", "90 degrees away from straight ahead"),
        ("friction: 0.15", "max_torque: 5", "joints:", "counterbalanced"),
        ('effort="12"', 'effort="0"', "joints:", "Give arm.max_torque"),
        ('effort="600"', 'effort="50"', "lift:", "carries"),
        ("lift: lift", "lift: elbow", "lift:", "must be prismatic"),
        ("lift: lift", "held: {lift: 3}", "held:", "0 to 1, in metres"),
        ("drive: holonomic", "drive: legs", "drive:", "holonomic"),
        ("footprint: 0.25", "footprint: 250", "footprint:", "2"),
        (HOOK, "hook: {mount: flang}", "hook:", "Did you mean 'flange'?"),
        (HOOK, "hook: {mount: base}", "hook:", "which the arm does not move"),
        (HOOK, "hook: {offset: 0.1}", "hook:", "either 'frame' or 'mount'"),
        (GRIPPER, "gripper: {frame: flange}", "gripper:", "List the gripper's joints"),
        (GRIPPER, OWN_GRIPPER.replace("tool_point", "upper_pad"), "gripper:", "moves with the fingers"),
        ('<parent link="wrist"/>', '<parent link="rist"/>', '"tool_roll"', "Did you mean 'wrist'?"),
        ('<mass value="0.7"/>', '<mass value="${m}"/>', "urdf:", "xacro cannot expand it"),
        ("</robot>", LOST_MESH + LOST_JOINT, "gone.stl", "was not found"),
    ],
)
def test_a_mistake_is_explained_at_its_line(edited, old, new, blamed, said):
    problem = check_robot(edited((old, new)))[0]
    assert said in f"{problem.cause} {problem.remedy}"
    assert (
        blamed
        in edited((old, new)).with_name(problem.file.split("/")[-1]).read_text().split("\n")[problem.line - 1]
    )


def test_hardware_needs_no_meshes(edited):
    assert check_robot(edited(("</robot>", LOST_MESH + LOST_JOINT)), simulated=False) == []


def test_an_arm_that_cannot_clear_its_base_is_refused(edited):
    file = edited(("  posture_deg: [0, -45, 0, 100, 0, -55, 0]\n", ""), ("footprint: 0.25", "footprint: 1.5"))
    assert "cannot hold the tool level" in check_robot(file)[0].cause


def test_an_own_tool_in_a_second_urdf_is_the_same_as_a_mounted_one(edited, model_of):
    own, mounted = RobotModel(load_description(edited((GRIPPER, OWN_GRIPPER))), "gripper"), model_of("omni")
    assert own.tool_pose(own.ready).position == pytest.approx(mounted.tool_pose(own.ready).position)
    assert own.gravity(own.ready) == pytest.approx(mounted.gravity(own.ready))
    assert own.max_gap == mounted.max_gap


def test_a_package_is_found_on_the_ros_path(edited, tmp_path, monkeypatch):
    file = edited(("urdf: omni.urdf", "urdf: package://my_robot/omni.urdf"))
    (tmp_path / "src" / "my_robot").mkdir(parents=True)
    moved = shutil.move(tmp_path / "omni.urdf", tmp_path / "src" / "my_robot")
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(tmp_path / "src"))
    assert str(load_description(file).urdf) == moved
