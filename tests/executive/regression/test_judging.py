import pytest

from executive.regression.judging import judge
from executive.scenario.spec import load_scenario

RESULT = {
    "outcome": "opened",
    "reason": "angle_reached",
    "sim_time": 17.0,
    "estimate": {"kind": "revolute", "axis": [0.0, 0.0, 1.0]},
    "truth": {"opening_deg": 88.0, "opening_m": None, "collisions": 0, "goal_reached": True},
    "nodes": ["Approach", "Hook", "Hook", "Pull"],
}


def verdict(expect, **changes):
    return judge(load_scenario("cabinet", {"expect": expect}).expect, RESULT | changes)


def test_every_kind_of_expectation_can_be_met():
    expect = {
        "outcome": ["opened", "blocked"],
        "reason": "angle_reached",
        "sim_time": {"min": 17, "max": 17},
        "estimate": {"kind": "revolute", "axis": [0, 0, {"min": 0.9}]},
        "truth": {"opening_m": None, "collisions": 0, "goal_reached": True},
        "nodes": {"ran": ["Pull"], "never": ["Grasp"], "order": ["Approach", "Pull"], "count": {"Hook": 2}},
    }
    assert verdict(expect) == []


@pytest.mark.parametrize(
    ("expect", "words"),
    [
        ({"outcome": "blocked"}, "outcome: expected blocked, got opened"),
        ({"reason": ["slip", "stall"]}, "expected slip or stall, got angle_reached"),
        ({"sim_time": {"max": 10}}, "sim_time: expected at most 10, got 17"),
        ({"truth": {"opening_deg": {"min": 89}}}, "truth.opening_deg: expected at least 89, got 88"),
        ({"truth": {"opening_m": {"max": 1}}}, "got null"),
        ({"truth": {"collisions": 1}}, "expected 1, got 0"),
        ({"estimate": None}, "estimate: expected null"),
        ({"estimate": {"axis": [1, 0, 1]}}, "estimate.axis.0"),
        ({"nodes": {"ran": ["Grasp"]}}, "Grasp to run"),
        ({"nodes": {"never": ["Hook"]}}, "Hook not to run"),
        ({"nodes": {"order": ["Pull", "Hook"]}}, "Pull then Hook"),
        ({"nodes": {"count": {"Hook": {"max": 1}}}}, "nodes.count.Hook: expected at most 1, got 2"),
    ],
)
def test_every_kind_of_expectation_can_fail(expect, words):
    (mismatch,) = verdict(expect)
    assert words in str(mismatch)


def test_nan_and_a_missing_section_meet_no_bound():
    assert verdict({"sim_time": {"max": 10}}, sim_time=float("nan"))
    assert verdict({"estimate": {"kind": "revolute"}}, estimate=None)


@pytest.mark.parametrize("nothing", [None, {}])
def test_with_no_expectation_the_referee_must_see_the_goal_reached(nothing):
    assert verdict(nothing) == []
    assert verdict(nothing, outcome="blocked")
    assert verdict(nothing, outcome="done", truth={"goal_reached": False})


def test_a_false_success_fails_whatever_is_expected():
    (mismatch,) = verdict({"outcome": "opened"}, truth={"goal_reached": False})
    assert "false success" in str(mismatch) and not mismatch.tolerable
