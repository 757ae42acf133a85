"""Every YAML and XML block in the manual is read as what it claims to be. A fragment is completed first."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from ruamel.yaml import YAML
from typer.testing import CliRunner

from executive.cli import app
from executive.regression.cases import Series
from executive.regression.plan import check_series
from executive.running.plugins import node_registry
from executive.running.run import task_keys
from executive.scenario.check import ScenarioChecker, check_robot
from executive.scenario.spec import Scenario
from skills.errors import InputError
from skills.robot.description import SHIPPED_FOLDER, load_description
from trees.checker import check_tree

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
TO_SAVE = re.compile(r"\b[Ss]ave\b[^`]*\bas\s+`([\w.-]+)`[^`\n]*\n+\Z")
ABSENT = re.compile(r"No such file|does not exist|is not installed|[Cc]annot (find|be found)")
FRAGMENT_IN_A_TREE = """<root BTCPP_format="4" main_tree_to_execute="Example">
    <include ros_pkg="unlatch" path="open.xml"/>
    <BehaviorTree ID="Example"><Sequence>{}</Sequence></BehaviorTree></root>"""


def examples(*languages):
    return [
        pytest.param(page, block[3], id=f"{page.name}:{text.count(chr(10), 0, block.start()) + 1}")
        for page in PAGES
        for text in [page.read_text()]
        for block in FENCE.finditer(text)
        if block[2] in languages
    ]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save_files_of(page):
    """Returns the nodes, with those of the page's plugins."""
    text, plugins = page.read_text(), []
    for block in FENCE.finditer(text):
        if file := TO_SAVE.search(text[: block.start()]):
            Path(file[1]).write_text(block[3])
            if block[2] == "python" and re.search(r"^class ", block[3], re.MULTILINE):
                plugins.append(Path(file[1]))
    return node_registry(plugins)


def invoke(*arguments):
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert done.exit_code == 0, done.output


def written(values):
    YAML().dump(values, path := Path("example.yaml").absolute())
    return path


def as_scenario(values):
    is_whole = values.keys() & {"mechanism", "mechanisms"} or "handle" in str(values.get("task"))
    return written(values if is_whole else {"mechanism": {"kind": "cabinet_door"}} | values)


def yaml_problems(body, nodes):
    """A file that the reader is meant to own may be absent."""
    values = YAML(typ="safe").load(body)
    if all(isinstance(value, dict) and "ros__parameters" in value for value in values.values()):
        declared = values.get("controller_manager", {}).get("ros__parameters", values)
        return [f"{name} is not declared" for name in values.keys() - {"controller_manager", *declared}]
    try:
        if values.keys() <= Scenario.model_fields.keys():
            check_series(Series.load(as_scenario(values)), ScenarioChecker(nodes), simulated=False)
            return []
        if {"urdf", "arm", "tools"} <= values.keys():
            problems = check_robot(written(values))
        else:
            omni = YAML(typ="safe").load(SHIPPED_FOLDER / "omni.yaml")
            omni["urdf"] = str(SHIPPED_FOLDER / omni["urdf"])
            parts = {key: omni[key] | part for key, part in values.items() if key in ("arm", "base")}
            load_description(written(omni | values | parts))
            return []
    except InputError as error:
        problems = error.problems
    return [str(problem) for problem in problems if not ABSENT.search(problem.cause)]


@pytest.mark.parametrize(("page", "body"), examples("yaml", "yml"))
def test_a_yaml_example_is_valid(page, body):
    assert yaml_problems(body, save_files_of(page)) == []


@pytest.mark.parametrize(
    "body", ["expect: {nodes: {ran: [Hook]}}", "mechanism: {kind: draw}", "base: {drive: legs}", "sed: 1"]
)
def test_a_wrong_example_would_be_found(body):
    assert yaml_problems(body, node_registry())


@pytest.mark.parametrize(("page", "body"), examples("xml"))
def test_an_xml_example_is_valid(page, body):
    nodes, tag = save_files_of(page), re.search(r"<(\w+)", body)[1]
    if tag == "robot":
        Path("example.urdf").write_text(body)
        invoke("inspect", "example.urdf")
    elif tag in ("ros2_control", "link", "joint", "sensor"):
        ElementTree.fromstring(f"<robot>{body}</robot>")
    else:
        keys = [*task_keys(), *re.findall(r"\{@?(\w+)\}", body)]  # A scenario or a caller may give them.
        assert check_tree(body if tag == "root" else FRAGMENT_IN_A_TREE.format(body), nodes, keys) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "body"),
    [each for each in examples("yaml") if re.search(r"(?m)^expect:", each.values[1])],
)
def test_what_an_example_expects_comes_true(page, body):
    save_files_of(page)
    values = YAML(typ="safe").load(body)
    values.pop("sweep", None)
    invoke("test", str(as_scenario(values)), "-j", "1")
