from pathlib import Path

import pytest
from py_trees.composites import Selector

import unlatch
from unlatch import Condition, InputError, node

DRY_RUN = Path(__file__).parents[3] / "examples" / "dry_run.py"


class Peeks(Condition):
    def holds(self):
        return self.blackboard.get("gain") is not None


def notes(tree, **blackboard):
    overrides = {"blackboard": blackboard}
    return unlatch.run(
        "cabinet", tree=tree, overrides=overrides, plugins=[DRY_RUN, Peeks], backend="dry"
    ).notes


@pytest.mark.parametrize(
    ("main", "inner"),
    [
        ('<Sleep msec="{gain}"/>', "<AlwaysSuccess/>"),
        ('<AlwaysSuccess _skipIf="gain == 2"/>', "<AlwaysSuccess/>"),
        ('<SubTree ID="Inner"/>', '<Sleep msec="{@gain}"/>'),
        ('<SubTree ID="Inner" own="{gain}"/>', '<ScriptCondition code="own == 1"/>'),
        ('<LoopInt queue="{gain}"><SubTree ID="Inner"/></LoopInt>', "<AlwaysSuccess/>"),
    ],
)
def test_a_key_that_nothing_reads_is_refused_with_the_nearest(tree_file, main, inner):
    tree = tree_file(main, f'<BehaviorTree ID="Inner">{inner}</BehaviorTree>')
    with pytest.raises(InputError) as raised:
        notes(tree, gain=1, gian=2)
    (problem,) = raised.value.problems
    assert "'gian'" in problem.cause and problem.remedy == "Did you mean 'gain'?"


def test_beside_a_users_node_it_is_noted_after_the_run(tree_file):
    in_a_file = tree_file('<Fallback><Peeks/><Sleep msec="{unreached}"/></Fallback>')
    by_hand = Selector("either", True, [Peeks(), node("Sleep", msec="{unreached}")])
    for tree in (in_a_file, by_hand):
        said = notes(tree, gain=1, gian=2, unreached=3)
        assert said == ("No node read the blackboard key 'gian'. Did you mean 'gain'?",)
