"""What users stored with version 0.1 still opens and runs. That version wrote or read all of `stored/`.

Never edit those files to make a test pass.
"""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

import unlatch
from executive.cli import app
from executive.recording.reader import read_recording
from executive.recording.topics import Topic
from executive.regression.record import Record

RESULT = json.loads((Path(__file__).parent / "stored/result.json").read_text())
FREE_DOOR = {"kind": "room_door", "width": 0.8, "latch": "none"}
COPIES = {
    "open": ("room_door", {}, "passed_through"),
    "adaptive": ("cabinet", {"blackboard": {"hinge_left": 0.4, "hinge_out": -0.04}}, "opened"),
    "admittance": ("cabinet", {}, "opened"),
    "equilibrium_point": ("cabinet", {}, "opened"),
    "impedance": ("drawer", {"task.goal": "close"}, "closed"),
    "working_modes": ({"mechanism": FREE_DOOR}, {}, "opened"),
}


@pytest.fixture(autouse=True)
def in_the_users_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "stored", tmp_path / "stored"))


def invoke(*arguments):
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


def keys(document, prefix=""):
    for key, value in document.items():
        yield prefix + key
        if isinstance(value, dict):
            yield from keys(value, f"{prefix}{key}.")


@pytest.mark.filterwarnings("error::skills.errors.InputWarning")
@pytest.mark.parametrize("with_their_parts", [True, False])
def test_every_file_passes_check(with_their_parts):
    """A tree that was copied alone includes today's parts."""
    if not with_their_parts:
        shutil.rmtree("trees/parts")
    trees = [f"trees/{name}.xml" for name in COPIES]
    invoke("check", "scenario.yaml", "robot/omni.yaml", "peek.xml", *trees, "--plugin", "peek.py")


def test_the_scenario_runs_against_its_baseline_and_its_result_keeps_every_key():
    """The wide tolerance leaves force and time to the suites."""
    arguments = ("--baseline", "baseline.json", "--tolerance", "1", "--results", ".", "-j", "1")
    (run,) = json.loads(invoke("test", "scenario.yaml", *arguments, "--json").stdout)["runs"]
    assert run["result"]["version"] == 1 and set(keys(RESULT)) <= set(keys(run["result"]))


def test_the_results_of_a_test_are_read_whole():
    stored = json.loads(Path("results.jsonl").read_text())
    record = Record.from_json(stored)
    assert (record.passed, record.outcome, record.result) == (True, "opened", stored["result"])


def test_the_recording_opens_whole():
    recording = read_recording(Path("run.mcap"))
    (result,) = recording.documents(Topic.RESULT)
    assert result | {"recording": "run.mcap"} == RESULT
    assert recording.times(Topic.WRENCH)[-1] == pytest.approx(RESULT["sim_time"], abs=0.05)
    invoke("view", "run.mcap")
    assert RESULT["message"].removeprefix("The task's") in Path("run.html").read_text()
    fitted = json.loads(invoke("fit", "run.mcap", "--json").stdout)
    assert fitted["radius"] == pytest.approx(RESULT["truth"]["radius"], rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("name", COPIES)
def test_a_copy_of_a_shipped_tree_still_does_its_task(name):
    scenario, overrides, outcome = COPIES[name]
    result = unlatch.run(scenario, tree=f"trees/{name}.xml", overrides=overrides)
    assert (result.outcome, result.truth.goal_reached, result.truth.collisions) == (outcome, True, 0)


@pytest.mark.slow
def test_a_plugin_with_its_tree_still_runs():
    result = unlatch.run("drawer", tree="peek.xml", plugins=["peek.py"])
    assert result.outcome == "done" and result.truth.opening_m == pytest.approx(0.12, abs=0.03)
