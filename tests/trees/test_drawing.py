import html
import json
import re
from itertools import combinations
from xml.etree import ElementTree

import pydot
import pytest
from typer.testing import CliRunner

from executive.cli import app
from skills.errors import InputError
from trees.document import shipped_trees
from trees.drawing import draw
from trees.drawing.figure import read_figures
from trees.drawing.layout import lay_out

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pydot")

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = '</script><b>"x\\ `*&amp;'
TREE = """<root BTCPP_format="4" main_tree_to_execute="Main">
  <BehaviorTree ID="Main">
    <Sequence name="all"><SubTree ID="Wait" t="5"/><Fly _skipIf="low"/><SubTree ID="Gone"/></Sequence>
  </BehaviorTree>
  <BehaviorTree ID="Wait"><Sleep msec="{t}"/></BehaviorTree>
  <BehaviorTree ID="Spare"><SubTree ID="Spare"/></BehaviorTree>
</root>"""


def hostile_tree():
    text = html.escape(HOSTILE)
    return f'<root><BehaviorTree ID="{text}"><Action ID="{text}" port="{text}"/></BehaviorTree></root>'


def test_text_shows_ports_subtrees_and_gaps():
    assert draw(TREE, "text", {}).splitlines() == [
        "Main",
        "└─ all (Sequence)",
        '   ├─ Wait (SubTree)  t="5"',
        '   │  └─ Sleep  msec="{t}"',
        '   ├─ Fly (unknown)  _skipIf="low"',
        "   └─ Gone (SubTree, missing)",
        "",
        "Spare",
        "└─ Spare (SubTree, recursive)",
    ]


def test_dot_and_mermaid_have_the_edges_of_the_tree():
    expected = [("n1", "n2"), ("n1", "n4"), ("n1", "n5"), ("n2", "n3")]
    (graph,) = pydot.graph_from_dot_data(draw(TREE, "dot", {}))
    assert [
        (edge.get_source(), edge.get_destination()) for edge in graph.get_subgraphs()[0].get_edges()
    ] == expected
    assert re.findall(r"(\w+) --> (\w+)", draw(TREE, "mermaid", {})) == expected


def test_a_name_stays_text_in_svg():
    image = ElementTree.fromstring(draw(hostile_tree(), "svg", {}))
    assert {element.tag.removeprefix(SVG) for element in image.iter()} == {
        "svg",
        "title",
        "rect",
        "g",
        "path",
        "text",
    }
    assert [text.text for text in image.iter(f"{SVG}text")].count(HOSTILE) == 2


def test_a_name_stays_text_in_dot():
    (graph,) = pydot.graph_from_dot_data(draw(hostile_tree(), "dot", {}))
    label = graph.get_subgraphs()[0].get_node("n1")[0].get_label()
    assert html.unescape(re.sub(r"\\(.)", r"\1", label[1:].split("\\n")[0])) == HOSTILE


def test_a_name_stays_text_in_mermaid():
    label = re.search(r'n1\("([^"<>`*]*)<br/>', draw(hostile_tree(), "mermaid", {}))[1]
    assert re.sub(r"#(\d+);", lambda code: chr(int(code[1])), label) == HOSTILE


@pytest.mark.parametrize("format", ["text", "dot", "mermaid", "svg"])
def test_every_real_tree_draws_with_all_its_leaves(shared, format):
    for entry in json.loads((shared / "bt_xml/index.json").read_text()):
        if entry["kind"] == "tree":
            drawing = draw(shared / "bt_xml" / entry["file"], format, {})
            assert all(leaf in drawing for leaf in entry["leaf_nodes"]), entry["file"]


def test_no_two_boxes_overlap(shared):
    for figure in read_figures(shared / "bt_xml/moveit_pro/request_teleoperation.xml", {}):
        for a, b in combinations(lay_out(figure.root, 0, 0).walk(), 2):
            assert a.x + a.width < b.x or a.y + a.height < b.y


def shown(*arguments):
    return CliRunner().invoke(app, ["show", *arguments], catch_exceptions=False).stdout


def test_a_repeated_subtree_is_drawn_once_where_it_is_least_deep():
    calls = '<Inverter><SubTree ID="Wait" t="1"/></Inverter><SubTree ID="Wait" t="5"/>'
    assert draw(TREE.replace('<SubTree ID="Wait" t="5"/>', calls), "text", {}).splitlines()[2:6] == [
        "   ├─ Inverter",
        '   │  └─ Wait (SubTree, drawn elsewhere)  t="1"',
        '   ├─ Wait (SubTree)  t="5"',
        '   │  └─ Sleep  msec="{t}"',
    ]


def test_show_takes_a_subtree_and_a_depth():
    assert shown(TREE, "--subtree", "Wait") == 'Wait\n└─ Sleep  msec="{t}"\n'
    assert "Wait (SubTree, +1)" in shown(TREE, "--depth", "1")
    assert shown(TREE, "--depth", "2") == shown(TREE, "--all")
    with pytest.raises(InputError, match="Did you mean 'Wait'"):
        shown(TREE, "--subtree", "Wat")


@pytest.mark.parametrize("name", shipped_trees())
def test_a_shipped_tree_fits_a_screen_and_fills_some_of_it(name):
    image = ElementTree.fromstring(shown(name, "--format", "svg"))
    assert int(image.get("width")) <= 1920 and int(image.get("height")) <= 1080
    assert len(image.findall(f"{SVG}g")) >= min(8, read_figures(name, {})[0].root.size)
