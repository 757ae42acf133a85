"""Whole runs on models that are not generated."""

import json

import pytest
from typer.testing import CliRunner

from executive.cli import app
from executive.running.run import run_scenario
from executive.scenario.spec import load_scenario
from skills.errors import InputError


@pytest.fixture(autouse=True)
def mesh_cache():
    """These runs keep the usual cache, which holds the robot's workspace."""


def inspect(*arguments):
    return CliRunner().invoke(app, ["inspect", *map(str, arguments)], catch_exceptions=False)


def assert_opens(scenario):
    result = run_scenario(load_scenario(scenario))
    assert (result.outcome, result.truth.goal_reached, result.truth.collisions) == ("opened", True, 0)


@pytest.mark.parametrize(
    ("name", "raised_by", "tool"),
    [("microwave", 0.6, "gripper"), ("drawer", 0.4, "hook"), ("shelf_new", 0, "gripper")],
)
def test_the_ethz_models_open_from_a_scenario_file(shared, tmp_path, name, raised_by, tool):
    folder, file = shared / "mechanisms", f"ethz_mppi/{name}.urdf"
    [entry] = (
        each for each in json.loads((folder / "index.json").read_text())["joints"] if each["file"] == file
    )
    scenario = tmp_path / "scenario.yaml"
    scenario.write_text(f"""
robot: {{tool: {tool}}}
mechanism:
  urdf: {folder / file}
  joint: {entry["joint"]}
  position: [0, 0, {raised_by}]
  handle:
    position: {entry["handle_centre"]}
    normal: {entry["outward_normal"]}
    direction: {entry["bar_direction"]}
""")
    assert_opens(scenario)


def test_a_scenario_needs_no_handle(workshop):
    scenario = workshop.door().with_name("door.yaml")
    scenario.write_text(
        "mechanism: {urdf: model.urdf, joint: door}\ntask: {angle_deg: 25, min_angle_deg: 20}"
    )
    assert_opens(scenario)


def test_inspect_lists_the_handle_and_writes_a_scenario_that_opens_a_small_drawer(workshop, tmp_path):
    slide = '<axis xyz="1 0 0"/><limit lower="0" upper="0.15"/>'
    model, scenario = workshop.door(kind="prismatic", joint=slide), tmp_path / "written" / "drawer.yaml"
    before = model.read_bytes()
    [joint] = json.loads(inspect(model, "--up", "z", "--json", "-o", scenario).stdout)["joints"]
    assert (joint["joint"], joint["type"], joint["handle"]["kind"]) == ("door", "prismatic", "bar")
    assert joint["handle"]["position"] == pytest.approx([0.036, 0.44, 0.8], abs=0.005)
    assert model.read_bytes() == before
    assert_opens(scenario)


def test_inspect_replaces_a_scenario_only_when_forced(workshop, tmp_path):
    scenario = tmp_path / "mine.yaml"
    scenario.write_text("mine")
    with pytest.raises(InputError, match="exists"):
        inspect(workshop.door(), "-o", scenario)
    assert scenario.read_text() == "mine"
    inspect(workshop.door(), "-o", scenario, "--force")
    assert load_scenario(scenario).mechanism.joint == "door"


def test_inspect_fails_and_says_why_when_nothing_has_a_handle(workshop):
    result = inspect(workshop.door(workshop.panel))
    assert result.exit_code == 1 and "No handle was found" in result.stdout
