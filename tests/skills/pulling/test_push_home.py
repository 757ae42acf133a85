import pytest

import unlatch


def open_drawer(travel, ajar):
    mechanism = {"kind": "drawer", "travel": travel, "ajar": ajar}
    robot = {"tool": "gripper", "start": {"distance": 0.8}}
    return unlatch.run({"version": 1, "robot": robot, "mechanism": mechanism})


@pytest.mark.slow
def test_a_drawer_that_stood_ajar_is_counted_from_shut():
    result = open_drawer(travel=0.34, ajar=0.4)
    assert result.outcome == "opened" and result.truth.goal_reached
    assert result.estimate.opening_m == pytest.approx(0.34, abs=0.015)


def test_a_drawer_that_is_too_short_even_so_is_blocked():
    result = open_drawer(travel=0.2, ajar=0.5)
    assert result.outcome == "blocked"
