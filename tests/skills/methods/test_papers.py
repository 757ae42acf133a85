"""The suites repeat the papers' experiments, and docs/methods.md claims just what they assert."""

import re
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

from executive.regression.cases import Series
from executive.regression.judging import judge
from executive.running.observer import Observer
from executive.running.run import run_scenario
from executive.scenario.spec import shipped_suites

MANUAL = (Path(__file__).parents[3] / "docs" / "methods.md").read_text()
CLAIMS = {
    ("equilibrium_point", "right_1"): {
        "truth.opening_deg": "| Opening of the doors | Means of 68 to 104 degrees | {min} to {max} degrees |",
        "truth.peak_force": "| Peak force on the doors | | At most {max} N |",
    },
    ("equilibrium_point_soft", "right_1"): {
        "truth.opening_deg": " degrees | {min} to {max} degrees |\n",
        "truth.peak_force": " N | At most {max} N |\n",
    },
    ("equilibrium_point_still", "right_1"): {"truth.opening_deg": "| {min} to {max} degrees |"},
    ("equilibrium_point_still", "from_the_left"): {"truth.opening_deg": "| Under {max} degrees: a failure |"},
    ("equilibrium_point_still", "drawer"): {"truth.opening_m": "| Under {max} m: a failure |"},
    ("impedance", "box"): {
        "truth.opening_deg": "| 90 degrees | {min} to {max} degrees |",
        "truth.peak_speed": "| At most {max} m/s |",
        "truth.peak_force": "along the axis | At most {max} N |",
    },
    ("impedance", "block"): {"truth.peak_force": "rigid block | | At most {max} N |"},
    ("impedance_upright", "box"): {"truth.peak_force": " N | At most {max} N |\n"},
    ("admittance", "cupboard"): {
        "truth.opening_deg": "| At least {min} degrees |",
        "truth.late_side_force": "| Vanishes | At most {max} N |",
    },
    ("admittance_projection", "without"): {"truth.late_side_force": "| Nearly 20 N | {min} to {max} N |"},
    ("working_modes", "none"): {
        "truth.opening_deg": "| 90 degrees | At least {min} degrees |",
        "figures.joint_room_deg": "| At least {min} degrees |",
        "figures.wrist_torque": "off | At most {max} Nm |",
        "truth.side_force_rms": "| Side force (RMS) | | At most {max} N |",
        "truth.peak_force": "| Peak force | | At most {max} N |",
    },
    ("working_modes_all_active", ""): {
        "figures.wrist_torque": " Nm | At least {min} Nm |",
        "truth.side_force_rms": " N | At least {min} N |",
        "truth.peak_force": " N | At least {min} N |",
    },
    ("adaptive_planar", "thesis"): {
        "figures.planar_peak_radial_force": "| Almost 10 N | {min} to {max} N |",
        "figures.planar_radial_force_error": "| Does not settle | At least {min} N |",
        "figures.planar_direction_error_deg": "| Does not settle | At least {min} degrees |",
    },
    ("adaptive_planar", "too_near"): {
        "figures.planar_peak_radial_force": " N | At most {max} N | At most",
        "figures.planar_radial_force_error": " N | At most {max} N | At most",
        "figures.planar_direction_error_deg": " degrees | At most {max} degrees | At most",
    },
    ("adaptive", ""): {
        "figures.peak_radial_force": " N | At most {max} N |\n",
        "figures.radial_force_error": " N | At most {max} N |\n",
        "figures.direction_error_deg": " degrees | At most {max} degrees |\n",
    },
}


def case(suite, keyword):
    return next(Series.load(shipped_suites()["papers"] / f"{suite}.yaml").cases(keyword))


@pytest.mark.parametrize(("suite", "keyword"), CLAIMS)
def test_the_manual_claims_the_bounds_of_the_suite(suite, keyword):
    expect = case(suite, keyword).scenario.expect.model_dump(exclude_unset=True)
    for key, cells in CLAIMS[suite, keyword].items():
        bounds = reduce(dict.get, key.split("."), expect)
        assert cells.format(**{name: f"{value:g}" for name, value in bounds.items()}) in MANUAL


class AtTheGrip(Observer):
    """Where the handle lay from the base when it was first held, and the last springs that held it."""

    place = stiffness = None

    def sampled(self, run):
        task = run.task
        if task.belief.grip.held and self.place is None:
            self.place = task.handle.position[:2] - task.state.base[:2]
        if task.belief.grip.held and not task.is_open_enough:
            self.stiffness = task.command.stiffness


def test_a_door_opens_on_the_springs_of_jain_and_kemp():
    scenario, seen = case("equilibrium_point_soft", "left_3 and best").scenario, AtTheGrip()
    result = run_scenario(scenario, observers=[seen])
    assert not judge(scenario.expect, result.to_json())
    assert seen.stiffness[:5] == pytest.approx([20, 50, 15, 25, 2.5])
    assert re.search(r"`stiffness`.*20;50;15;25;2\.5", MANUAL)


@pytest.mark.slow
def test_the_default_tree_takes_hold_from_four_places():
    places = {}
    for each in Series.load("jain_kemp").cases("right_1 and gripper"):
        result = run_scenario(each.scenario, observers=[seen := AtTheGrip()])
        assert not judge(each.scenario.expect, result.to_json())
        places[each.parameters["base"]] = seen.place
    shifts = [places["best"] - places[name] for name in ("left", "right", "back")]
    assert np.array(shifts) == pytest.approx(np.array([[0, 0.1], [0, -0.1], [-0.1, 0]]), abs=0.04)
