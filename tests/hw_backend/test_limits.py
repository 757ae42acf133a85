from types import SimpleNamespace

import numpy as np
import pytest

from hw_backend.limits import Limiter
from skills.robot.description import load_description
from skills.robot.model import RobotModel


@pytest.fixture(scope="module")
def model():
    return RobotModel(load_description("omni"), "gripper")


def test_no_rate_takes_a_target_out_of_range_or_too_far_at_once(model):
    random, limiter = np.random.default_rng(0), Limiter(model, SimpleNamespace(position=model.ready, lift=0))
    for sense in (1, -1):
        for _ in range(1500):
            before, period = limiter.position, random.uniform(1e-4, 0.02)
            after = limiter.next_position(sense * random.uniform(0, 1e3, 7), period)
            assert (np.abs(after - before) <= np.minimum(model.max_speed * period, 0.03) + 1e-12).all()
        assert after == pytest.approx(model.upper if sense > 0 else model.lower)


def test_a_joint_that_starts_out_of_range_may_only_come_back(model):
    limiter = Limiter(model, SimpleNamespace(position=model.upper + 0.04, lift=0))
    assert limiter.next_position(np.ones(7), 0.01) == pytest.approx(model.upper + 0.04)
    assert limiter.next_position(-np.ones(7), 0.01) == pytest.approx(model.upper + 0.03)


def test_no_torque_drives_a_joint_past_its_range_or_its_top_speed(model):
    limiter, push = Limiter(model, SimpleNamespace(position=model.ready, lift=0)), np.ones(7)
    for position, velocity in ((model.upper, 0 * push), (model.ready, model.max_speed)):
        state = SimpleNamespace(position=position, velocity=velocity)
        assert limiter.effort(push, state) == pytest.approx(model.gravity(position))
        assert limiter.effort(-push, state) == pytest.approx(model.gravity(position) - push)
