import pytest
from py_trees.common import Status

from behaviours.context import Context
from skills.errors import InputError
from trees import document
from trees.loader import load_tree, shipped_trees


def file(*elements, attributes='BTCPP_format="4"'):
    return "\n".join([f"<root {attributes}>", *elements, "</root>"])


def tree(name, body):
    return f'<BehaviorTree ID="{name}">{body}</BehaviorTree>'


def load(source):
    return load_tree(source, {}, Context(lambda: 0.0))


def outline(loaded):
    return [(node.uid, node.xml_id, node.name, node.ports) for node in loaded.nodes]


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    folder = tmp_path / "shipped"
    (folder / "parts").mkdir(parents=True)
    (folder / "parts/wait.xml").write_text(file(tree("Wait", '<Sleep name="é &lt;&quot;" msec="{t}"/>')))
    (folder / "idle.xml").write_text(
        file('<include path="parts/wait.xml"/>', tree("M", '<SubTree ID="Wait" t="0"/>'))
    )
    monkeypatch.setattr(document, "SHIPPED_FOLDER", folder)
    return folder


def test_a_shipped_tree_its_copy_elsewhere_and_its_merged_xml_are_the_same(shipped, tmp_path):
    copy = tmp_path / "mon arbre é.xml"
    copy.write_text((shipped / "idle.xml").read_text())
    loaded = load("idle")
    assert shipped_trees() == ["idle"]
    assert outline(loaded) == [(1, "Wait", "Wait", {"t": "0"}), (2, "Sleep", 'é <"', {"msec": "{t}"})]
    assert (loaded.nodes[1].file, loaded.nodes[1].line) == (str(shipped / "parts/wait.xml"), 2)
    assert outline(load(copy)) == outline(load(loaded.xml)) == outline(loaded)
    with pytest.raises(InputError, match="Did you mean 'idle'"):
        load("idel")


@pytest.mark.parametrize("package", ["unlatch", "theirs"])
def test_an_include_reaches_into_a_package_and_counts_once(shipped, tmp_path, monkeypatch, package):
    (tmp_path / "share").mkdir()
    (tmp_path / "share/theirs").symlink_to(shipped)
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    include = f'<include ros_pkg="{package}" path="parts\\wait.xml"/>'
    assert load(file(include, include, tree("M", '<SubTree ID="Wait" t="0"/>'))).tick() is Status.SUCCESS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    text = f'\n<?xml version="1.0" encoding="{encoding}"?>\n' + file(tree("M", '<AlwaysSuccess name="Tür"/>'))
    (tmp_path / "t.xml").write_text(text, encoding, newline="\r\n")
    root = load(tmp_path / "t.xml").root
    assert (root.name, root.line) == ("Tür", 4)


def test_version_3_is_translated():
    main = """<Control ID="SequenceStar"><SetBlackboard output_key="{t}" value="0"/>
        <Parallel threshold="1"><AlwaysFailure/><SubTreePlus ID="S" __autoremap="1"/></Parallel>
        <RetryUntilSuccesful num_attempts="2"><S t="{t}"/></RetryUntilSuccesful></Control>"""
    loaded = load(file(tree("M", main), tree("S", '<Sleep msec="{t}"/>'), attributes=""))
    assert loaded.tick() is Status.SUCCESS
    assert outline(load(loaded.xml)) == outline(loaded)


DOUBLING = [tree(f"T{n}", "<Sequence>" + f'<SubTree ID="T{n + 1}"/>' * 2 + "</Sequence>") for n in range(40)]
REFUSED = {
    "mismatched tag.*<Sequence>, which opens on line 2": file(tree("M", "<Sequence>")),
    "duplicate attribute": file(tree("M", '<Sleep msec="1" msec="2"/>')),
    "outermost element is <robot>": "<robot/>",
    "has no tree": file(),
    "which tree to run": file(tree("A", "<AlwaysSuccess/>"), tree("B", "<AlwaysSuccess/>")),
    "also defined": file(tree("A", "<AlwaysSuccess/>"), tree("A", "<AlwaysSuccess/>")),
    "Did you mean 'Main'": file(tree("Main", "<AlwaysSuccess/>"), attributes='main_tree_to_execute="main"'),
    "Did you mean 'main_tree_to_execute'": file(attributes='main_tree="M"'),
    "Did you mean 'BehaviorTree'": file("<BehaviourTree/>"),
    "Versions 3 and 4": file(attributes='BTCPP_format="5"'),
    "names a key in version 3": file(tree("M", '<SubTree ID="S" to="goal"/>'), attributes=""),
    "'gone.xml' does not exist": file('<include path="gone.xml"/>'),
    "'nope' is not installed": file('<include ros_pkg="nope" path="a.xml"/>'),
    "includes itself": file('<include path="t.xml"/>'),
    "XML entities": '<!DOCTYPE root [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><root>&b;</root>',
    "more than 10000 nodes": file(*DOUBLING),
    "nested more than 128": file(tree("M", "<Inverter>" * 5000)),
    "more than 128 nodes deep": file(*(tree(f"T{n}", f'<SubTree ID="T{n + 1}"/>') for n in range(200))),
    "more than 30000 elements": file(tree("M", "<AlwaysSuccess/>" * 40_000)),
    "larger than the limit": file(" " * 5_000_000),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, message):
    (tmp_path / "t.xml").write_text(REFUSED[message])
    with pytest.raises(InputError, match=message) as raised:
        load(tmp_path / "t.xml")
    assert raised.value.problems[0].file == str(tmp_path / "t.xml")


def test_the_deepest_tree_that_is_allowed_runs_and_halts():
    loaded = load(file(tree("M", "<Inverter>" * 127 + '<Sleep msec="9"/>' + "</Inverter>" * 127)))
    assert loaded.tick() is Status.RUNNING
    loaded.halt()
    assert loaded.nodes[-1].status is Status.INVALID


def test_what_groot2_leaves_in_a_file_changes_nothing():
    xml = """<root BTCPP_format="4" BTCPP_version="4.10"><BehaviorTree ID="Main">
      <Parallel success_count="" failure_count="">
        <LoopInt queue="1" value=""><AlwaysSuccess/></LoopInt>
      </Parallel>
    </BehaviorTree><TreeNodesModel/></root>"""
    tree = load_tree(xml, {}, Context(lambda: 0.0))
    assert tree.root.get_input("success_count") == -1
    assert [tree.tick().name for _ in range(2)] == ["RUNNING", "SUCCESS"]
