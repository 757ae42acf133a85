import json
import re
from pathlib import Path

import pytest
from py_trees.common import Status

from behaviours.builtin import BUILTIN_NODES
from behaviours.node import Action
from behaviours.ports import Port
from trees.checker import check_tree


class Move(Action):
    MOVES_ROBOT = True
    INPUT_PORTS = {"speed": Port(float, default_value=0.1)}  # noqa: RUF012
    OUTPUT_PORTS = {"log": Port(Path), "distance": Port(float)}  # noqa: RUF012

    def on_start(self):
        return Status.RUNNING


class Pull(Move):
    NEEDS_FORCE_LIMIT = True


class Limit(Move):
    MOVES_ROBOT, LIMITS_FORCE = False, True


NODES = {"Move": Move, "Pull": Pull, "Limit": Limit}


def check(body, sub="<AlwaysSuccess/>", known=()):
    xml = f"""<root BTCPP_format="4" main_tree_to_execute="Main"><BehaviorTree ID="Main">{body}</BehaviorTree>
        <BehaviorTree ID="Sub">{sub}</BehaviorTree></root>"""
    return check_tree(xml, NODES, known)


@pytest.mark.parametrize(
    ("body", "sub", "message"),
    [
        ("<Mvoe/>", None, "Unknown node 'Mvoe'. Did you mean 'Move'"),
        ('<Action ID="Teleport"/>', None, "Unknown node 'Teleport'. Add it with a plugin"),
        ("<Action/>", None, "<Action> has no ID"),
        ('<Move ID="x"/>', None, "takes no ID"),
        ('<Move sped="1"/>', None, "no port 'sped'. Did you mean 'speed'"),
        ('<Move speed="fast"/>', None, "not a finite number"),
        ('<Move speed="{x"/>', None, "is not a key"),
        ('<Move distance="far"/>', None, r'Write distance="\{far\}"'),
        ("<Sleep/>", None, "needs the port 'msec'"),
        ('<Sleep msec="-1"/>', None, "at least 0"),
        ('<Move _skipif="true"/>', None, "Did you mean '_skipIf'"),
        ('<Move _skipIf="1 +"/>', None, "_skipIf of 'Move'.*ends too soon"),
        ("<Move>fast</Move>", None, "Stray text 'fast'"),
        ("<Move><Limit/></Move>", None, "has 1 child but takes none"),
        ("<Inverter><Limit/><Limit/></Inverter>", None, "has 2 children but takes 1"),
        ("<Sequence/>", None, "takes at least 1"),
        ("<Limit/><Limit/>", None, "2 root nodes"),
        ('<Parallel success_count="2"><Move/></Parallel>', None, "only 1 children"),
        ("<SequenceStar><Move/></SequenceStar>", None, "Write SequenceWithMemory"),
        ('<SubTree ID="Subb"/>', None, "Unknown subtree 'Subb'. Did you mean 'Sub'"),
        ('<SubTree ID="Sub" _autoremap="yes"/>', None, "neither true nor false"),
        ('<SubTree ID="Sub"/>', '<SubTree ID="Main"/>', "cycle"),
        (
            '<Move distance="{far}" speed="{farr}"/>',
            None,
            "'farr', which is never written. Did you mean 'far'",
        ),
        ('<Script code="n = 1"/>', None, "'n', which is never written"),
        ('<Move _while="go"/>', None, "'go', which is never written"),
        ('<SubTree ID="Sub" _post="v := 1"/>', '<Move speed="{v}"/>', "own blackboard"),
        ('<SubTree ID="Sub" v="fast"/>', '<Move speed="{v}"/>', "'fast' is not a finite number"),
        ('<Move log="{x}" speed="{x}"/>', None, "holds a Path, not a float"),
        ('<Parallel><Move/><SubTree ID="Sub"/></Parallel>', '<Move name="b"/>', "both move the robot"),
        ("<Sequence><Limit/><Pull/></Sequence>", None, "no force limit. Put it beside <Limit>"),
        ("<Parallel><Sequence><Limit/><Pull/></Sequence></Parallel>", None, "no force limit"),
        ("<Move/>", "<Mvoe/>", "Unknown node"),
    ],
)
def test_one_mistake_gives_one_problem(body, sub, message):
    (problem,) = check(body, sub or "<AlwaysSuccess/>")
    assert re.search(message, str(problem))


@pytest.mark.parametrize(
    ("body", "sub"),
    [
        ('<Parallel><Limit/><SubTree ID="Sub"/></Parallel>', "<Sequence><Move/><Pull/></Sequence>"),
        ('<Parallel><SubTree ID="Sub"/><Pull/></Parallel>', "<Limit/>"),
        ('<Sequence><SubTree ID="Sub" out="{v}"/><Move speed="{v}"/></Sequence>', '<Move distance="{out}"/>'),
        ('<SubTree ID="Sub" _autoremap="true"/>', '<Move speed="{given}"/>'),
        ("<Sub/>", '<Move speed="{@given}" _skipIf="" _description="Why"/>'),
        ('<Move _skipIf="given < 1 && given > 0"/><!-- a -- b -->', '<Pull speed="{from_its_caller}"/>'),
    ],
)
def test_sound_trees_pass(body, sub):
    assert check(body, sub, known=["given"]) == []


def test_a_subtree_is_held_to_its_model():
    xml = """<root BTCPP_format="4"><BehaviorTree ID="M"><SubTree ID="S" sped="1" extra="2"/></BehaviorTree>
        <BehaviorTree ID="S"><Move/></BehaviorTree><TreeNodesModel><SubTree ID="S">
        <input_port name="speed" default="2"/><input_port name="goal"/></SubTree></TreeNodesModel></root>"""
    causes = [problem.cause for problem in check_tree(xml, NODES)]
    assert causes == ["Subtree 'S' has no port 'sped'", "Subtree 'S' needs the port 'goal'"]


def test_all_problems_come_at_once_in_order_and_a_reused_subtree_counts_once():
    body = '<Sequence>\n<Pull/>\n<SubTree ID="Sub"/><SubTree ID="Sub"/>\n<Nope/></Sequence>'
    assert [problem.line for problem in check(body, "<Sleep/>")] == [2, 4, 5]


@pytest.mark.parametrize(
    ("node", "message"),
    [(dict, "not a py_trees behaviour"), (Action, r"Define on_start\(\)"), (Move, "built-in")],
)
def test_a_bad_registry_entry_is_explained(node, message):
    (problem,) = check_tree("<root/>", {"Sleep" if node is Move else "Mine": node})
    assert re.search(message, str(problem))


def test_real_trees_lack_only_what_they_really_lack(shared):
    entries = json.loads((shared / "bt_xml/index.json").read_text())
    others = set()
    for entry in (entry for entry in entries if entry["kind"] == "tree"):
        for problem in check_tree(shared / "bt_xml" / entry["file"], {}):
            if unknown := re.fullmatch(r"Unknown (?:node|subtree) '(.*)'", problem.cause):
                assert unknown[1] not in BUILTIN_NODES and unknown[1] not in entry["trees"]
            else:
                others.add((entry["file"], problem.line))
    empty_key = {("groot1/show_all.xml", 22)}
    version_3_remapping = {("groot1/subtree_with_remapping.xml", line) for line in (6, 8)}
    assert others == empty_key | version_3_remapping
