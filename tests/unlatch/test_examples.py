import re
import runpy
from operator import attrgetter
from pathlib import Path

import pytest

import unlatch
from unlatch import Outcome

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def among_the_examples(monkeypatch):
    monkeypatch.chdir(EXAMPLES)


def test_a_skill_runs_on_a_plugged_in_backend():
    result = unlatch.run("cabinet", tree="knock_only.xml", plugins=["knock.py", "dry_run.py"], backend="dry")
    assert (result.outcome, result.nodes, result.truth) == (Outcome.DONE, ("Knock",), None)
    assert result.sim_time > 4 * 0.03 / 0.1


def test_a_scenario_carries_a_backends_settings():
    scenario = {"tree": "knock_only.xml", "backends": {"dry": {"distance": "far"}}}
    with pytest.raises(unlatch.InputError, match="must be a number") as raised:
        unlatch.run(scenario, plugins=["knock.py", "dry_run.py"], backend="dry")
    assert isinstance(raised.value.problems[0], unlatch.Problem)


def test_the_members_that_the_manual_promises_a_backend_exist(resting_task):
    manual = (EXAMPLES.parent / "docs" / "backends.md").read_text()
    members = re.findall(r"`model\.([\w.]+)", manual)
    assert len(members) > 25
    for member in members:
        attrgetter(member)(resting_task.model)


def test_a_stop_condition_and_nodes_open_a_drawer_a_little():
    result = unlatch.run("drawer", tree="peek.xml", plugins=["peek.py"])
    assert result.outcome is Outcome.DONE
    assert result.truth.opening_m == pytest.approx(0.12, abs=0.03)
    assert 0 < result.figures["peeked_at"] < result.sim_time


def test_a_tree_of_plain_py_trees_opens_a_door(capsys):
    result = runpy.run_path("plain_py_trees.py", run_name="__main__")["result"]
    assert result.outcome is Outcome.OPENED
    assert result.truth.opening_deg == pytest.approx(70, abs=6)
    assert "I have the handle." in capsys.readouterr().out


def test_the_manual_shows_the_skill_and_its_tree_whole_in_under_30_lines():
    manual = (EXAMPLES.parent / "docs" / "extending.md").read_text()
    shown = [Path("knock.py").read_text().partition("\n\n")[2], Path("knock.xml").read_text()]
    assert all(text in manual for text in shown)
    assert sum(text.count("\n") for text in shown) < 30
