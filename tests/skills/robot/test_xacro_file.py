import pytest

from skills.errors import InputError
from skills.robot.xacro_file import read_robot_urdf

XACRO = '<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">{}</robot>'


@pytest.fixture
def top(tmp_path, monkeypatch):
    (tmp_path / "parts").mkdir()
    macro = '<xacro:macro name="part" params="n"><link name="link_${n + 1}"/></xacro:macro>'
    (tmp_path / "parts" / "part.xacro").write_text(XACRO.format(macro))
    (tmp_path / "robot").mkdir()
    body = '<xacro:include filename="$(find parts)/part.xacro"/><xacro:part n="$(arg n)"/>'
    (tmp_path / "robot" / "top.xacro").write_text(XACRO.format(body))
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(tmp_path))
    return tmp_path / "robot" / "top.xacro"


def test_packages_are_found_without_ros_and_arguments_are_passed(top):
    assert read_robot_urdf(top, {"n": "4"}).find("link").get("name") == "link_5"


def test_a_missing_argument_is_named(top):
    with pytest.raises(InputError, match=r"top.xacro: xacro cannot expand it: .*argument n"):
        read_robot_urdf(top, {})


def test_a_missing_package_is_named(top, monkeypatch):
    monkeypatch.delenv("ROS_PACKAGE_PATH")
    with pytest.raises(InputError, match="package://parts was not found"):
        read_robot_urdf(top, {"n": "4"})
