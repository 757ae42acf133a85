import numpy as np
import pytest

from executive.scenario.check import check_robot
from skills.robot.assembly import assemble
from skills.robot.description import load_description
from skills.robot.model import RobotModel
from skills.robot.outline import distance_to_rim, find_outline, gap_to_outline, narrowest_width

BOX = np.array([[0.5, -0.2], [0.5, 0.2], [-0.3, 0.2], [-0.3, -0.2]])
ROUND_BASE = '<collision><origin xyz="0 0 0.16"/><geometry><cylinder radius="0.25" length="0.26"/>'
LONG_BASE = '<collision><origin xyz="0 0 0.16"/><geometry><box size="0.8 0.4 0.26"/>'


def built(file):
    return RobotModel(load_description(file), "hook")


def test_distances_to_a_polygon():
    assert gap_to_outline(BOX, np.array([[0, 0], [0.8, 0.6], [0, -0.3]])) == pytest.approx([-0.2, 0.5, 0.1])
    assert distance_to_rim(BOX, np.array([0.1, 0]), np.array([[1, 0], [0, -1]])) == pytest.approx([0.4, 0.2])
    assert narrowest_width(BOX) == pytest.approx(0.4)


def test_the_outline_comes_from_the_urdf_where_the_file_gives_a_radius(edited):
    model = built(edited((ROUND_BASE, LONG_BASE), ("footprint: 0.25", "footprint: 0.45")))
    assert not model.is_round and np.abs(model.outline) == pytest.approx(np.tile([0.4, 0.2], (4, 1)))


def test_geometry_that_is_much_smaller_than_the_radius_is_not_the_whole_base(edited):
    model = built(edited(("footprint: 0.25", "footprint: 0.6")))
    assert model.is_round and narrowest_width(model.outline) == pytest.approx(1.2)


def test_a_given_outline_needs_no_radius_and_may_run_either_way_round(edited):
    model = built(edited(("footprint: 0.25", f"outline: {BOX[::-1].tolist()}")))
    assert model.description.base.footprint == pytest.approx(np.hypot(0.5, 0.2))
    assert gap_to_outline(model.outline, np.zeros((1, 2))) == pytest.approx([-0.2])


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ("outline: [[1, 0], [1, 1], [0.5, 1]]", "does not surround"),
        ("outline: [[1, 0], [-1, 0]]", "does not surround"),
        (f"footprint: 0.25\n  outline: {BOX.tolist()}", "does not cover the outline"),
    ],
)
def test_an_outline_that_cannot_be_is_refused(edited, given, said):
    assert said in check_robot(edited(("footprint: 0.25", given)))[0].cause


def test_the_released_files_of_real_robots_get_their_true_widths(shared):
    widths = {"ridgeback_ur5e": 0.79, "tidybot": 0.48}  # The second's meshes are scaled to a speck.
    for name, width in widths.items():
        description = load_description(shared / "robots" / name / "robot.yaml")
        outline = find_outline(assemble(description, "gripper").urdf, description)
        assert narrowest_width(outline) == pytest.approx(width, abs=0.01)
