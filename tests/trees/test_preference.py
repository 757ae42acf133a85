import pytest

from skills.errors import InputError
from trees.checker import check_tree
from trees.preference import Preference, read_preference


def tree(attributes):
    return f'<root BTCPP_format="4"><BehaviorTree ID="M" {attributes}><AlwaysSuccess/></BehaviorTree></root>'


def test_the_main_tree_says_what_it_prefers():
    assert read_preference(tree("")) == Preference(None, None)
    assert read_preference(tree('_robot="Omni" _tool=" Hook"')) == Preference("omni", "hook")


def test_a_robot_file_is_looked_for_beside_the_tree(tmp_path):
    (tmp_path / "tree.xml").write_text(tree('_robot="mine.yaml"'))
    with pytest.raises(InputError, match=f"{tmp_path}/mine.yaml"):
        read_preference(tmp_path / "tree.xml")


@pytest.mark.parametrize(
    ("attributes", "meant"), [('_tool="hok"', "hook"), ('_robot="omin"', "omni"), ('_robto="omni"', "_robot")]
)
def test_a_slip_is_reported(attributes, meant):
    (problem,) = check_tree(tree(attributes), {})
    assert (problem.line, problem.remedy) == (1, f"Did you mean '{meant}'?")
