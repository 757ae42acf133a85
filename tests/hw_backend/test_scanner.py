"""REP 117: only a beam that went somewhere makes that place free."""

from dataclasses import replace
from math import inf, nan, pi

import numpy as np
import pytest

from hw_backend.messages import ScanSample
from hw_backend.scanner import Scanner
from hw_backend.wiring import ScannerMount
from skills.robot.interface import RobotFaultError
from skills.robot.outline import circle_outline
from tests.hw_backend.lock_step import drive, on

AHEAD, LEFT, BEHIND = np.array([[1.0, 0]]), np.array([[0, 1.0]]), np.array([[-1.0, 0]])


def half_circle(ranges):
    return ScanSample(1.0, -pi / 2, pi / 180, 0.35, 8.0, np.array(ranges, float))


def scanner(*sweeps):
    own = Scanner(ScannerMount("/scan", np.zeros(3), False), circle_outline(0.3))
    for count, sweep in enumerate(sweeps):
        own.take(sweep, 1.0 + count, np.zeros(3))
    return own


@pytest.mark.parametrize("ranges", [[nan] * 181, [0] * 181, [-inf] * 181, []])
def test_a_blind_sweep_is_no_reading(ranges):
    assert scanner(half_circle(ranges)).beams is None


@pytest.mark.parametrize(
    ("reading", "is_free", "hit"),
    [
        (inf, True, None),
        (2.0, True, 2.0),
        (0.5, False, 0.5),
        (-inf, False, 0.35),
        (nan, False, None),
        (0, False, None),
    ],
)
def test_each_kind_of_range_means_what_rep_117_says(reading, is_free, hit):
    beams = scanner(half_circle([inf] * 90 + [reading] + [inf] * 90)).beams
    assert beams.is_free(AHEAD)[0] == is_free and beams.is_free(LEFT)[0] and not beams.is_free(BEHIND)[0]
    assert beams.points[:, 0].tolist() == pytest.approx([hit] if hit else [])


def test_noisy_hits_on_the_chassis_are_left_out_and_a_wall_as_near_is_not():
    noise = np.random.default_rng(0).normal(0, 0.015, (6, 30))
    *at_rest, later = (replace(half_circle([*(0.31 + row), *[inf] * 151]), shortest=0.05) for row in noise)
    later.ranges[90] = 0.33
    own = scanner(later)
    assert len(own.beams.points) > 10
    own.learn_body(at_rest)
    assert own.beams.points == pytest.approx(np.array([[0.33, 0]])) and not own.beams.is_free(-LEFT)[0]


def test_a_scanner_that_goes_blind_stops_the_run(rig):
    joined = rig()
    robot = joined.connect()
    joined.link.tamper = on("/scan", lambda message: [replace(message, ranges=message.ranges * nan)])
    with pytest.raises(RobotFaultError, match="scan on /scan has given no new valid reading"):
        drive(robot, joined.rest, 1.2)


@pytest.mark.slow
def test_what_is_behind_a_180_degree_scanner_is_not_taken_for_free(rig, omni_with, tmp_path):
    (tree := tmp_path / "approach.xml").write_text(
        '<root BTCPP_format="4"><BehaviorTree ID="Go"><Approach/></BehaviorTree></root>'
    )
    with_its_back_to_a_pillar = {
        "robot.start": {"distance": 2.1, "heading_deg": 180},
        "obstacles": [{"position": [1.5, 0], "size": [0.3, 0.4, 1.6]}],
    }
    half_blind = omni_with("yaml", "scanner: {", "scanner: {fov_deg: 180, ")
    result = rig("cabinet", {"tree": str(tree), **half_blind, **with_its_back_to_a_pillar}).run()
    assert (result.outcome, result.truth.collisions) == ("done", 0)
