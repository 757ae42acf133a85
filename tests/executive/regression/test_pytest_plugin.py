import subprocess
import sys
from pathlib import Path

import pytest

from executive.scenario.spec import scenario_schema
from unlatch_entry.pytest_plugin import KINDS, is_scenario

DOOR = "tree: misbehave.xml\nblackboard: {how: well}\nmechanism: {kind: drawer}\n"


def run_pytest(*options):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *options]
    return subprocess.run(command, capture_output=True, text=True).stdout


def test_scenarios_are_tests_in_a_users_suite(workspace):
    Path("pytest.ini").write_text("[pytest]\nunlatch_plugins = nodes.py")
    Path("sweep.yaml").write_text(DOOR + "expect: {outcome: done}\nsweep: {seeds: 2}", encoding="utf-16")
    Path("rate.yaml").write_text(DOOR + "expect: {seed: 0}\nsweep: {seeds: 2, min_success_rate: 0.5}")
    Path("wrong.yaml").write_text(DOOR + "expect: {outcome: locked}")
    Path("broken.scenario.yaml").write_text("sed: 1")
    output = run_pytest("--continue-on-collection-errors")
    assert "1 failed, 3 passed, 1 error" in output
    assert "outcome: expected locked, got done" in output and "reproduce: unlatch run" in output
    assert "broken.scenario.yaml:1: 'sed' is an unknown key" in output


def test_an_unrelated_suite_is_left_alone(workspace):
    Path("compose.yaml").write_text("kind: Service\nauth:\n  mechanism: PLAIN\n")
    test = "import sys\ndef test_light():\n    assert not {'pydantic', 'numpy', 'ruamel'} & set(sys.modules)"
    Path("test_light.py").write_text(test)
    assert run_pytest().splitlines()[-1].startswith("1 passed in")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\ufeffmechanism:\r\n  urdf: a.urdf", True),
        ('{"mechanism": {"kind": "drawer"}}', True),
        ("mechanism: gri30\nspecies: [H2]", False),
        ("{{ not yaml", False),
        ("kind: KafkaUser\nmechanism: SCRAM-SHA-512", False),
        ("mechanisms:\n  top: {kind: drawr}", True),
    ],
)
def test_only_good_evidence_makes_a_scenario(tmp_path, text, expected):
    (tmp_path / "a.yaml").write_text(text, encoding="utf-8")
    assert is_scenario(tmp_path / "a.yaml") is expected


def test_it_knows_every_kind_of_mechanism():
    kinds = (each.get("properties", {}).get("kind", {}) for each in scenario_schema()["$defs"].values())
    assert {*next(kind["enum"] for kind in kinds if "drawer" in kind.get("enum", ()))} == {*KINDS}
