"""`unlatch test` from the outside, on the real simulator, with real worker processes."""

import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from typer.testing import CliRunner

from executive.cli import app
from skills.errors import InputError

WAITING = "tree: wait.xml\nblackboard: {wait: 100}\nmechanism: {kind: drawer}\n"
MISBEHAVING = (
    "tree: misbehave.xml\nblackboard: {how: well}\nmechanism: {kind: drawer}\nexpect: {outcome: done}\n"
)


def unlatch(command):
    return CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)


def test_a_failure_is_explained_exported_and_reproducible(workspace):
    sweep = "sweep: {grid: {blackboard.wait: [100, 600]}}\nexpect: {sim_time: {max: 0.5}}\n"
    sweep += "faults: [{kind: block, at_time: 100}]"
    Path("a b.yaml").write_text('name: "=1+1 [red] <\\e>"\n' + WAITING + sweep)
    Path("unrelated.yaml").write_text("colour: red")
    done = unlatch("test . --jobs 1 --junit out/junit.xml --csv out/runs.csv")

    assert done.exit_code == 1
    assert "FAIL =1+1 [red] <\\x1b>[blackboard.wait=600,seed=0]" in done.stdout
    assert "sim_time: expected at most 0.5, got " in done.stdout
    assert "1 of 1 failures share blackboard.wait = 600" in done.stdout
    assert "2 of 2 runs: The block of 'faults.0' never began" in done.stdout
    assert "unrelated.yaml: not a scenario" in done.stderr
    suite = ElementTree.parse("out/junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), len(suite.findall("*/failure"))) == ("2", "1", 1)
    _, failed = csv.DictReader(Path("out/runs.csv").read_text("utf-8-sig").splitlines())
    assert failed["name"].startswith("'=1+1") and failed["passed"] == "False"
    assert f"reproduce: {failed['reproduce']}\n" in done.stdout
    again = json.loads(unlatch(failed["reproduce"].removeprefix("unlatch") + " --json").stdout)
    assert again["sim_time"] == float(failed["sim_time"])


def test_a_slower_tree_is_a_regression_from_the_baseline(workspace):
    Path("door.yaml").write_text(WAITING + "expect: {outcome: done}")
    assert unlatch("test door.yaml --save-baseline baseline.json").exit_code == 0
    Path("wait.xml").write_text(
        Path("wait.xml").read_text().replace('msec="{wait}"', 'msec="1000" _skipIf="wait == 0"')
    )
    good = Path("baseline.json").read_text()
    worse = unlatch("test door.yaml --baseline baseline.json --save-baseline ./baseline.json --resume")
    assert worse.exit_code == 1
    assert Path("baseline.json").read_text() == good and "not replaced" in worse.stderr
    assert "FAIL door\n  sim_time: expected at most" in worse.stdout
    assert unlatch("test door.yaml --baseline baseline.json --resume --tolerance 50").exit_code == 0
    with pytest.raises(InputError, match="none of these runs"):
        unlatch("test door.yaml --baseline baseline.json --set name=other")


def test_a_crash_and_a_hang_each_cost_one_case_and_no_success_rate_excuses_them(workspace):
    sweep = "sweep: {grid: {blackboard.how: [hang, crash, well]}, min_success_rate: 0.1}"
    Path("door.yaml").write_text(MISBEHAVING + sweep)
    # One case has long to start on a busy machine; the hang alone is given a short time.
    done = unlatch("test door.yaml --plugin nodes.py --jobs 1 --json -k 'not hang'")
    crashed, well = json.loads(done.stdout)["runs"]
    assert done.exit_code == 1 and well["passed"]
    assert "crashed with exit status 3" in crashed["failures"][0]["got"]
    assert "the worker hung" in unlatch("test door.yaml --plugin nodes.py -k hang --timeout 2").stdout


def test_an_interrupted_sweep_leaves_no_worker_and_resumes(workspace, monkeypatch):
    Path("door.yaml").write_text(MISBEHAVING + "sweep: {grid: {blackboard.how: [well, hang]}}")
    command = "test door.yaml --plugin nodes.py --jobs 1 --json --results out"
    with subprocess.Popen(
        [sys.executable, "-m", "executive.cli", *command.split()],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job ignores it.
    ) as process:
        while process.poll() is None and not (Path("hanging").exists() and Path("hanging").read_text()):
            time.sleep(0.05)
        written = Path("out/results.jsonl").read_text()
        process.send_signal(signal.SIGINT)
        partial = json.load(process.stdout)
    assert process.returncode == 130 and partial["interrupted"] and not partial["passed"]
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("hanging").read_text()), 0)

    monkeypatch.setenv("BEHAVE", "1")
    resumed = json.loads(unlatch(command + " --resume").stdout)
    assert resumed["passed"] and len(resumed["runs"]) == 2
    assert (
        resumed["runs"][0]["result"] == json.loads(written)["result"]
    )  # The same wall time: it was not rerun.


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("test empty", "holds no scenario"),
        ("test jain_kamp", "Did you mean 'jain_kemp'"),
        ("test door.yaml -k fridge", "No scenario matches"),
        ("test door.yaml --set expect.nodes.never=[Slep]", "Did you mean 'Sleep'"),
        ("test door.yaml --tree misbehave.xml", "misbehave.xml:1: .*Misbehave"),
        ("test door.yaml --junit door.yaml", "destroy an input"),
        ("test --junit broken.yaml door.yaml", "would destroy .* not a JUnit report"),
        ("test --csv broken.yaml door.yaml", "would destroy .* not a table of runs"),
        ("test --save-baseline broken.yaml door.yaml", "would destroy .* not a baseline"),
        ("test door.yaml --csv out --junit out", "Two options"),
        ("test door.yaml --csv empty", "is a folder"),
        ("test .", r"(?s)broken.yaml:1: .*misspelt.yaml:1: .*Did you mean 'mechanism'"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(workspace, command, words):
    Path("empty").mkdir()
    Path("door.yaml").write_text(WAITING)
    Path("broken.yaml").write_text("mechanism: }")
    Path("misspelt.yaml").write_text("mechansim: {kind: drawer}")
    with pytest.raises(InputError, match=words):
        unlatch(command)
    assert not Path(".unlatch").exists()


def test_a_worse_gain_in_a_tree_fails_and_names_the_scenario_and_the_figure(workspace):
    unlatch("new open -o mine.xml")
    pull = Path("parts/pull.xml")
    expect = "expect: {outcome: opened, truth: {side_force_rms: {max: 8}}}"
    Path("pantry.yaml").write_text(
        "tree: mine.xml\nrobot: {tool: hook}\nmechanism: {kind: cabinet_door}\n" + expect
    )
    assert unlatch("test pantry.yaml --jobs 1").exit_code == 0
    pull.write_text(pull.read_text().replace("<CompliantPull", '<CompliantPull hook_force="15"'))
    worse = unlatch("test pantry.yaml --jobs 1")
    assert worse.exit_code == 1
    assert "FAIL pantry\n  truth.side_force_rms: expected at most 8, got " in worse.stdout
