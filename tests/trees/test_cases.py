"""Trees that once gave a wrong result or a false error."""

import json
import shutil
from pathlib import Path

import pytest
from py_trees.common import Status
from typer.testing import CliRunner

from behaviours.context import Context
from executive.cli import app
from skills.errors import InputWarning
from trees.checker import check_tree
from trees.loader import load_tree

CASES = Path(__file__).parent / "cases"
SUM = '<LoopInt queue="{items}" value="{v}"><Script code="@n += v"/></LoopInt>'


def xml(main, sub, ports=""):
    return f"""<root BTCPP_format="4" main_tree_to_execute="Main">
        <BehaviorTree ID="Main"><Sequence>{main}</Sequence></BehaviorTree>
        <BehaviorTree ID="S">{sub}</BehaviorTree><BehaviorTree ID="Sum">{SUM}</BehaviorTree>
        <TreeNodesModel><SubTree ID="S">{ports}</SubTree></TreeNodesModel></root>"""


def final_n(source):
    tree = load_tree(source, {}, Context(lambda: 0.0, {"n": 0}))
    assert next(s for s in (tree.tick() for _ in range(99)) if s is not Status.RUNNING) is Status.SUCCESS
    return tree.context.blackboard["n"]


def check(*sources):
    return json.loads(CliRunner().invoke(app, ["check", "--json", *map(str, sources)]).stdout)


def twice(node):
    return f'<Repeat num_cycles="2">{node}</Repeat>'


def test_a_queue_in_a_subtrees_port_is_whole_at_every_call():
    assert final_n(CASES / "loop_port_twice.xml") == 12
    assert final_n(xml(twice('<SubTree ID="S" all="1;2;3"/>'), '<SubTree ID="Sum" items="{all}"/>')) == 12
    for call in ('<SubTree ID="S"/>', '<SubTree ID="S" _autoremap="true"/>'):
        assert final_n(xml(twice(call), SUM, '<input_port name="items" default="1;2;3"/>')) == 12


def test_a_queue_on_the_callers_blackboard_is_used_up():
    fill = '<SetBlackboard output_key="q" value="1;2;3"/>'
    assert final_n(xml(fill + twice('<SubTree ID="S" items="{q}"/>'), SUM)) == 6


@pytest.mark.parametrize(
    ("before", "default", "n"), [("x := 0", "7", 7), ("k := 3", "7", 3), ("x := 5", "{x}", 5)]
)
def test_a_ports_default_applies_where_a_shared_key_has_no_value(before, default, n):
    main = f'<Script code="{before}"/><SubTree ID="S" _autoremap="true"/>'
    assert final_n(xml(main, '<Script code="n = k"/>', f'<input_port name="k" default="{default}"/>')) == n


def test_a_shipped_tree_with_defaults_can_share_its_callers_keys():
    assert check(CASES / "impedance_autoremap.xml")["problems"] == []


def test_check_warns_of_numbers_that_are_compared_as_text():
    report = check(CASES / "text_numbers.xml")
    (warning,) = report["warnings"]
    assert report["problems"] == [] and "compares '9' and '10' as text" in warning["cause"]
    assert "(most * 1)" in warning["remedy"]


@pytest.mark.parametrize("code", ["a >= b", "a += b", "c := a + b", "a == '9.0'"])
def test_every_operator_that_text_changes_is_warned_of(code):
    with pytest.warns(InputWarning, match="as text"):
        assert check_tree(xml('<SubTree ID="S" a="9" b="10"/>', f'<Script code="{code}"/>'), {}) == []


@pytest.mark.filterwarnings("error")
def test_the_remedy_for_text_works():
    condition = '<ScriptCondition code="a &lt; (b * 1) &amp;&amp; a != b &amp;&amp; a &lt; 10"/>'
    assert final_n(xml('<SubTree ID="S" a="9" b="10"/>', condition)) == 0


def test_members_are_checked_through_their_project(tmp_path):
    project = shutil.copytree(CASES / "project", tmp_path / "project")
    assert check(project)["problems"] == []
    (project / "rest.xml").write_text((project / "rest.xml").read_text().replace("Sleep", "Slep"))
    (problem,) = check(project)["problems"]
    assert problem["file"].endswith("rest.xml") and "Slep" in problem["cause"]


def test_a_tree_in_a_folder_gets_the_keys_of_its_scenario(tmp_path):
    shutil.copy(CASES / "project/rest.xml", tmp_path)
    (tmp_path / "s.yaml").write_text("tree: rest.xml\nmechanism: {kind: drawer}\nblackboard: {time: 5}")
    assert check(tmp_path)["problems"] == []
