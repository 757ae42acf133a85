import subprocess
import sys
from pathlib import Path

import pytest

import unlatch
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario

pytestmark = pytest.mark.slow

OPEN_CLOSE = [{"goal": "open"}, {"goal": "close"}]


def outcomes(result):
    assert all(step.truth.goal_reached == step.outcome.is_success for step in result.steps)
    assert (result.truth.collisions, result.truth.self_collisions) == (0, 0)
    return [str(step.outcome) for step in result.steps]


@pytest.mark.parametrize("kind", ["drawer", "cabinet_door"])
def test_a_tree_that_sets_its_goal_to_close_is_judged_by_that(kind):
    tree = Path(__file__).with_name("open_close.xml")
    result = unlatch.run({"robot": {"tool": "gripper"}, "mechanism": {"kind": kind}}, tree=tree)
    assert outcomes(result) == ["opened", "closed"]
    assert result.outcome == "closed" and result.truth.goal_reached


def test_closing_and_opening_again_make_no_trials():
    scenario = {"mechanism": {"kind": "cabinet_door"}, "steps": [*OPEN_CLOSE, {"goal": "open"}]}
    result = unlatch.run(scenario, overrides={"robot.tool": "hook"})
    assert outcomes(result) == ["opened", "closed", "opened"]
    assert not {"TryWay", "EstimationPull"} & set(result.nodes[result.nodes.index("PlanClosing") :])


def test_an_open_flap_is_taken_by_its_handle_and_not_by_its_edge():
    oven = {"kind": "flap", "width": 0.6, "handle": {"height": 1.08}}
    result = unlatch.run({"mechanism": oven, "steps": OPEN_CLOSE}, overrides={"robot.tool": "gripper"})
    assert outcomes(result) == ["opened", "closed"]
    assert result.nodes.count("Grasp") == 2


def test_a_knob_door_is_drawn_shut_behind_until_its_bolt_is_home():
    door = {"kind": "room_door", "latch": "latched", "handle": {"kind": "knob"}}
    result = unlatch.run({"mechanism": door, "steps": [{"goal": "pass_through"}, {"goal": "close"}]})
    assert outcomes(result) == ["passed_through", "closed"]


@pytest.mark.parametrize(("ajar", "block", "outcome"), [(0.5, None, "closed"), (0.5, 0.04, "blocked")])
def test_a_drawer_that_was_found_open_is_closed_only_if_it_is(ajar, block, outcome):
    faults = [{"kind": "block", "at_opening": block}] if block else []
    scenario = {"mechanism": {"kind": "drawer", "ajar": ajar}, "steps": [{"goal": "close"}], "faults": faults}
    assert outcomes(unlatch.run(scenario)) == [outcome]


def test_a_drawer_and_a_door_of_one_model(shared):
    model = {
        "urdf": shared / "mechanisms/sektion_cabinet_model/urdf/sektion_cabinet.urdf",
        "position": [0, 0, 0.384],
    }
    mechanisms = {
        "top": {**model, "joint": "drawer_top_joint"},
        "door": {**model, "joint": "door_left_joint"},
    }
    steps = [{"goal": goal, "mechanism": name} for goal in ("open", "close") for name in mechanisms]
    result = unlatch.run({"mechanisms": mechanisms, "steps": steps})
    assert outcomes(result) == ["opened", "opened", "closed", "closed"]


def test_the_example_in_plain_py_trees():
    example = Path(__file__).parents[2] / "examples" / "errand.py"
    assert subprocess.check_output([sys.executable, example], text=True).splitlines() == [
        "open drawer: opened",
        "open cabinet: opened",
        "close cabinet: closed",
        "close drawer: closed",
    ]


class Doorstop(Observer):
    """Once the mechanism has been open, something keeps it 15 mm from its frame."""

    def sampled(self, run):
        mechanism = run.station.world.mechanism
        if mechanism.opening * mechanism.lever_arm > 0.3:
            mechanism.limit_travel(mechanism.full_travel, 0.015 / mechanism.lever_arm)


@pytest.mark.parametrize("kind", ["drawer", "cabinet_door"])
def test_what_is_kept_just_short_of_its_frame_is_not_called_closed(kind):
    scenario = load_scenario("cabinet", {"mechanism.kind": kind, "steps": OPEN_CLOSE})
    assert outcomes(run_scenario(scenario, observers=[Doorstop()])) == ["opened", "blocked"]
