from dataclasses import replace

import numpy as np
import pytest

import unlatch
from skills.controllers.force_limit import ForceLimit

AHEAD, LEFT, _ = np.eye(3)
PERIOD = 0.01


def test_a_force_across_the_way_takes_less_from_the_speed_than_one_along_it(resting_task):
    limit, state = ForceLimit(resting_task.model, 80.0), resting_task.state
    free, across, along = (limit.speed(state, force, AHEAD) for force in (0 * AHEAD, 50 * LEFT, 50 * AHEAD))
    assert free > across > along > 0
    assert np.hypot(50, across * limit.impact(state, AHEAD)) == pytest.approx(84, abs=1)


@pytest.mark.parametrize(("tool_speed", "is_slowed"), [(0.0, False), (0.5, True)])
def test_a_held_handle_is_slowed_only_while_it_moves(resting_task, tool_speed, is_slowed):
    limit, state = ForceLimit(resting_task.model, 80.0), resting_task.state
    limit.ease(state, state.tool, state.tool, PERIOD)
    later = replace(state, time=PERIOD, tool=state.tool.shifted(tool_speed * PERIOD * AHEAD))
    eased = limit.ease(later, state.tool, state.tool.shifted(0.5 * PERIOD * AHEAD), PERIOD)
    speed = (eased.position - state.tool.position)[0] / PERIOD
    assert speed == pytest.approx(limit.speed(state, state.force, AHEAD) if is_slowed else 0.5, rel=0.06)


@pytest.mark.parametrize(
    ("at_opening", "least_speed"), [(0.1, 0.15), (0.4, 0.2)], ids=["early", "in full swing"]
)
def test_a_wide_door_goes_fast_and_still_meets_a_block_within_the_limit(at_opening, least_speed):
    truth = unlatch.run(
        {
            "robot": {"tool": "gripper"},
            "mechanism": {"kind": "cabinet_door", "width": 0.8},
            "faults": [{"kind": "block", "at_opening": at_opening}],
            "limits": {"time": 9},
        }
    ).truth
    assert truth.peak_speed > least_speed
    assert 50 < truth.peak_force < 80
