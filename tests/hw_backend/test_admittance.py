"""The default tree on an arm that takes only positions, in simulated time."""

import pytest

from executive.serving.mishap import Mishap
from tests.hw_backend.lock_step import BASE, base_stopped_at

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("name", "overrides"),
    [("cabinet", {"robot.tool": "hook"}), ("room_door", {"task": {"angle_deg": 40, "min_angle_deg": 30}})],
)
def test_it_opens_gently_with_10_ms_of_delay(rig, name, overrides):
    result = rig(name, overrides, delay=0.01).run()
    assert result.outcome == "opened" and result.truth.goal_reached
    assert result.truth.peak_force < 60 and result.truth.side_force_rms < 8 and result.truth.collisions == 0


def test_with_the_force_frozen_in_mid_pull_the_robot_stops_without_wrenching_the_door(rig):
    joined = rig(mishap=Mishap.FROZEN_FORCE)
    result = joined.run()
    assert (result.outcome, result.reason) == ("fault", "stale_state")
    stopped_at = base_stopped_at([(time, message.twist) for time, message in joined.link.sent[BASE]])
    assert 0 < stopped_at - joined.served.mishap_at < 0.1
    assert result.truth.peak_force < 45


def test_fingers_that_advance_as_they_close_do_not_ram_the_door(rig, example):
    joined = rig("cabinet", {"robot.model": example("ridgeback_ur5e"), "task.angle_deg": 20})
    assert joined.model.fingers.advance(joined.model.max_gap) == pytest.approx(0.013, abs=0.001)
    result = joined.run()
    assert result.outcome == "opened" and result.truth.peak_force < 42
