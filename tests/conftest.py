import gc
import os
from pathlib import Path

import numpy as np
import pytest

from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import load_scenario
from skills.task import Goal
from unlatch import Handle, RobotState, Task

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"


def pytest_configure():
    """As the command does. Otherwise each worker and each child process starts threads that only spin."""
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")


def pytest_collection_finish():
    gc.freeze()  # or every full collection goes through all of the modules and tests again


@pytest.fixture(scope="session")
def shared():
    """Other people's doors, trees and tracks, which lie beside the checkout and are not part of it."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the third-party data in ../shared/data is absent")
    return SHARED_DATA


@pytest.fixture
def resting_task():
    """The shipped robot with a hook, at rest in its ready posture, with no simulator."""
    model, still = robot_model(load_scenario("cabinet", {"robot.tool": "hook"})), np.zeros(3)
    joints = model.ready
    state = RobotState(
        0.0,
        joints,
        0 * joints,
        model.gravity(joints),
        0.0,
        still,
        still,
        0.0,
        model.tool_pose(joints),
        still,
        still,
    )
    handle = Handle("bar", np.array([1.0, 0, 0.9]), np.array([-1.0, 0, 0]), np.array([0, 0, 1.0]))
    return Task(model, Goal(), handle, state)
