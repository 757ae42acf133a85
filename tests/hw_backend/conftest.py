import shutil
from contextlib import ExitStack, closing, nullcontext
from importlib.util import find_spec
from pathlib import Path

import pytest

from skills.robot.description import SHIPPED_FOLDER
from tests.hw_backend.dds import own_network, real_time_priority
from tests.hw_backend.lock_step import Rig


@pytest.fixture
def rig():
    with ExitStack() as stack:
        yield lambda *args, **kwargs: stack.enter_context(closing(Rig(*args, **kwargs)))


@pytest.fixture
def omni_with(tmp_path):
    """Overrides for a copy of the shipped robot, with a text replaced in one of its two files."""

    def edit(suffix, old, new):
        shutil.copytree(SHIPPED_FOLDER, tmp_path, dirs_exist_ok=True)
        file = tmp_path / f"omni.{suffix}"
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new, 1))
        return {"robot.model": str(tmp_path / "omni.yaml")}

    return edit


@pytest.fixture
def example(request, monkeypatch):
    """The file of an example robot. Stretch's URDF is a package; the others lie in the shared data."""

    def find(name):
        if name != "stretch":
            monkeypatch.setenv("ROS_PACKAGE_PATH", str(request.getfixturevalue("shared") / "robots"))
        return str(Path(__file__).parents[2] / "examples" / "robots" / f"{name}.yaml")

    return find


@pytest.fixture(autouse=True)
def _dds_stays_on_loopback(request, monkeypatch):
    if not request.node.get_closest_marker("ros"):
        yield
        return
    if find_spec("rclpy") is None:
        pytest.skip("rclpy is not installed; 'make test-ros' builds an environment with it")
    monkeypatch.setenv("FASTDDS_DEFAULT_PROFILES_FILE", str(Path(__file__).with_name("loopback.xml")))
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SYSTEM_DEFAULT")
    monkeypatch.setenv("ROS_LOG_DIR", str(request.getfixturevalue("tmp_path")))
    is_timed = request.node.get_closest_marker("xdist_group")
    with own_network(), real_time_priority() if is_timed else nullcontext():
        yield
