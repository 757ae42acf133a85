import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from py_trees.behaviours import Success
from py_trees.composites import Sequence

import unlatch
from unlatch import Capability, InputError, Outcome, Skill, node, subtree

EXAMPLES = Path(__file__).parents[2] / "examples"
DRY = {"plugins": [EXAMPLES / "dry_run.py"], "backend": "dry"}


@dataclass(frozen=True)
class Note(Skill):
    value: float = 1.0

    def run(self, task):
        yield task.command
        task.figures["value"] = self.value
        return unlatch.done("noted")


class Limp(Note):
    NEEDS = frozenset({Capability.JOINT_TORQUE})


class Snag(Note):
    NEEDS = frozenset({Capability.HOOK})


def test_a_mapping_is_a_scenario_and_its_keys_reach_the_ports():
    scenario = {"name": "mine", "mechanism": {"kind": "Drawer"}, "blackboard": {"x": np.float64(2.5)}}
    result = unlatch.run(scenario, tree=node(Note, value="{x}"), seed=4, **DRY)
    assert (result.scenario, result.seed, result.outcome) == ("mine", 4, Outcome.DONE)
    assert result.figures == {"value": 2.5}


def test_a_class_is_a_plugin_and_a_tree_built_by_hand_can_run_twice(tmp_path):
    file = tmp_path / "note.xml"
    file.write_text('<root><BehaviorTree ID="N"><Note value="{angle_deg}"/></BehaviorTree></root>')
    inner = Sequence("plain, under one of ours", True, [Success("first"), subtree(file)])
    tree = Sequence("all", True, [node("Timeout", msec=900, children=[inner]), subtree(file, "N")])
    for angle in (70, 80):
        overrides = {"task.angle_deg": angle}
        result = unlatch.run(
            "cabinet", tree=tree, overrides=overrides, backend="dry", plugins=[Note, *DRY["plugins"]]
        )
        assert (result.nodes, result.figures) == (("Note", "Note"), {"value": angle})


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: node("Aproach"), "Did you mean 'Approach'"),
        (lambda: node(Note, valeu=1), "Did you mean 'value'"),
        (lambda: node(Note, value="much"), "not a finite number"),
        (lambda: node(Note, value="{gone}"), "never written"),
        (lambda: node(Note()), "not the class"),
        (lambda: node(Note, children=[Success("a")]), "takes no children"),
        (lambda: node("Sleep"), "needs the port 'msec'"),
        (lambda: node("Inverter"), "has 0 children"),
        (lambda: node("Sequence", children=[node(Note)] * 2), "twice"),
        (lambda: node("CompliantPull"), "no force limit"),
        (lambda: subtree("open", "GetHolt"), "Did you mean 'GetHold'"),
        (lambda: node("Sequence", children=[node(Note), node(Limp)]), "needs joint_torque, which this"),
        (
            lambda: node("Sequence", children=[node(Note), node(Snag)]),
            "needs a hook, and a gripper is fitted",
        ),
    ],
)
def test_a_bad_tree_is_refused_before_any_motion(build, message):
    with pytest.raises(InputError, match=message):
        unlatch.run("cabinet", tree=build(), **DRY)


def test_a_tree_may_hold_a_branch_for_the_other_tool():
    result = unlatch.run("cabinet", tree=node("Fallback", children=[node(Snag), node(Note)]), **DRY)
    assert (result.outcome, result.figures) == (Outcome.DONE, {"value": 1})


def test_a_bad_override_is_explained():
    with pytest.raises(InputError, match=re.escape("Did you mean 'width'")):
        unlatch.run("cabinet", overrides={"mechanism.widht": 0.5})


def test_a_run_is_recorded_and_no_recording_is_lost(tmp_path):
    file = tmp_path / "run.mcap"
    result = unlatch.run("cabinet", tree=node("Sleep", msec=100), record=file)
    recorded = file.read_bytes()
    assert result.recording == str(file) and recorded.startswith(b"\x89MCAP")
    with pytest.raises(unlatch.InputError, match="exists already"):
        unlatch.run("cabinet", record=file)
    assert file.read_bytes() == recorded
