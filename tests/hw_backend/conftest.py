from contextlib import ExitStack, closing, nullcontext
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.hw_backend.dds import own_network, real_time_priority
from tests.hw_backend.lock_step import Rig


@pytest.fixture
def rig():
    with ExitStack() as stack:
        yield lambda *args, **kwargs: stack.enter_context(closing(Rig(*args, **kwargs)))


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
