import shutil
from pathlib import Path

import pytest

from skills.robot.description import SHIPPED_FOLDER, load_description
from skills.robot.model import RobotModel

EXAMPLES = Path(__file__).parents[3] / "examples" / "robots"


@pytest.fixture
def edited(tmp_path):
    """A copy of the shipped robot's file, with (old, new) texts replaced in it or in its URDF."""

    def edit(*changes):
        shutil.copytree(SHIPPED_FOLDER, tmp_path, dirs_exist_ok=True)
        files = [tmp_path / "omni.yaml", tmp_path / "omni.urdf"]
        for old, new in changes:
            file = next(file for file in files if old in file.read_text())
            file.write_text(file.read_text().replace(old, new, 1))
        return files[0]

    return edit


@pytest.fixture(scope="session")
def examples():
    return EXAMPLES


@pytest.fixture(scope="session")
def model_of():
    def build(name, tool="gripper"):
        example = EXAMPLES / f"{name}.yaml"
        return RobotModel(load_description(example if example.exists() else name), tool)

    return build


@pytest.fixture
def with_pr2(shared, monkeypatch):
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(shared / "robots"))
