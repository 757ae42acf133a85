import numpy as np
import pytest

from sim_backend.range_scanner import RangeScanner
from skills.robot.description import Scanner
from skills.robot.geometry import Pose

BOX_BEHIND = {"obstacles": [{"position": [3.7, 0], "size": [0.4, 0.4, 0.5]}]}
FRONT = {"height": 0.2, "position": [0.15, 0], "fov_deg": 240}
REAR = {"height": 0.2, "position": [-0.15, 0], "yaw_deg": 180, "fov_deg": 240}


def seen_from(arm):
    state = arm.robot.read()
    base = Pose.planar(state.base)
    points = (state.scan.points - state.base[:2]) @ base.rotation[:2, :2]
    return points, lambda x, y: state.scan.is_free(
        state.base[:2] + np.array([[x, y]]) @ base.rotation[:2, :2].T
    )[0]


def test_a_scanner_knows_nothing_outside_its_field_of_view(rig):
    points, is_free = seen_from(rig("four_joints", BOX_BEHIND))
    assert (points[:, 0] > 0).all()
    assert is_free(1, 0) and is_free(0, 1) and not is_free(-0.6, 0) and not is_free(0, 3.5)


def test_a_second_scanner_sees_behind_as_far_as_the_first_thing(rig, variant):
    points, is_free = seen_from(rig(variant("four_joints", scanner=[FRONT, REAR]), BOX_BEHIND))
    assert points[points[:, 0] < 0, 0] == pytest.approx(np.full((points[:, 0] < 0).sum(), -1.0), abs=0.04)
    assert is_free(-0.6, 0) and not is_free(-1.6, 0)


@pytest.mark.parametrize("height", [0.2, 1.0])
def test_skipping_empty_space_changes_no_range(rig, height):

    boxes = [{"position": [2.5 + side, side], "size": [0.3, 0.9, 1.5], "yaw_deg": 30} for side in (-0.9, 0.8)]
    arm = rig("omni", {"obstacles": boxes})
    engine, body = arm.world.engine, arm.world.robot
    scanner = RangeScanner(engine, body, arm.model, Scanner(height=height))
    arm.run(0.5, base_twist=np.array([0.1, 0.1, 1.0]))
    base = arm.world.sensors.true_base
    beams = scanner.sweep(base, base, np.random.default_rng(0))

    ways = np.c_[np.cos(base[2] + beams.bearings), np.sin(base[2] + beams.bearings), 0 * beams.bearings]
    origin, rim = np.array([*base[:2], height]), arm.model.description.base.footprint + 0.005
    hits = engine.rayTestBatch(origin + rim * ways, origin + beams.reach * ways)
    traced = [
        np.inf if hit[0] < 0 else np.nan if hit[0] == body.id else np.linalg.norm(hit[3] - origin)
        for hit in hits
    ]
    noise = np.random.default_rng(0).normal(0, 0.01, len(ways))
    assert 40 < np.isfinite(traced).sum() < 200
    np.testing.assert_allclose(beams.ranges, traced + noise, atol=2e-3)
