from contextlib import closing

import numpy as np
import pytest

from executive.backends.simulator import Simulator
from executive.scenario.robot_choice import robot_model
from executive.scenario.spec import load_scenario
from sim_backend.depth_faults import spoil_depth
from skills.robot.camera import Intrinsics, camera_pose
from skills.robot.camera_description import CameraDescription, CameraFaults
from skills.robot.model import RobotModel

CAMERA = CameraDescription(link="", width=200, height=150, field_of_view_deg=25)


def spoilt(depth, brightness=200.0, bias=0.0):
    depth = np.broadcast_to(depth, (150, 200)).astype(np.float32)
    return spoil_depth(depth, np.full_like(depth, brightness), CAMERA, bias, np.random.default_rng(0))


@pytest.mark.parametrize(("distance", "noise"), [(1.0, 0.005), (2.0, 0.016)])
def test_noise_and_bias_grow_with_range(distance, noise):
    depth = spoilt(distance, bias=0.01)
    assert noise <= depth.std() < 1.4 * noise
    assert depth.mean() - distance == pytest.approx(0.01 * distance**2, rel=0.4)


def test_nothing_returns_from_too_near_or_too_far():
    assert not spoilt(0.19).any() and not spoilt(6.1).any() and spoilt(0.21).all()


def test_a_thin_bar_mostly_takes_the_depth_of_its_door():
    depth = np.ones((150, 200))
    depth[70:75], depth[20:40] = 0.9, 0.9
    is_seen = np.abs(spoilt(depth) - 0.9) < 0.02
    assert 0 < is_seen[72].mean() < 0.5 and is_seen[30].mean() > 0.95


def test_a_slanted_surface_drops_out_and_a_dark_one_sooner():
    def returned(slant_deg, brightness):
        x = Intrinsics.of(CAMERA).rays(np.arange(200.0), 0.0)[:, 0]
        depth = 1 / np.maximum(1 - np.tan(np.radians(slant_deg)) * x, 0.1)
        return (spoilt(depth, brightness)[:, 90:110] > 0).mean()

    assert returned(60, 200) > 0.9 > 0.5 > returned(60, 10)
    assert returned(80, 200) < 0.1


def test_a_flawless_camera_puts_the_wall_where_it_is():
    scenario = load_scenario("room_door", {"robot.start.heading_deg": 30})
    description = robot_model(scenario).description
    faults = CameraFaults(noise=0, ripple=0, bias=0, mount_error=0, mount_error_deg=0)
    cameras = {name: each.model_copy(update={"faults": faults}) for name, each in description.cameras.items()}
    model = RobotModel(description.model_copy(update={"cameras": cameras}), "gripper")
    with closing(Simulator().connect(scenario, model, gui=False).robot) as robot:
        for name in cameras:
            image, pose = robot.image(name), camera_pose(model, name, robot.read())
            point = pose.position + pose.rotation @ (image.intrinsics.rays(40, 150) * image.depth[150, 40])
            assert point[0] == pytest.approx(0, abs=0.002)


def test_taking_images_changes_neither_the_physics_nor_the_other_sensors_noise():
    def last_state(takes_images):
        scenario = load_scenario("cabinet")
        with closing(Simulator().connect(scenario, robot_model(scenario), gui=False).robot) as robot:
            if takes_images:
                robot.image("wrist")
            robot.wait(0.3)
            state = robot.read()
            return [state.position.tolist(), state.force.tolist(), state.scan.points.tolist()]

    assert last_state(True) == last_state(False)
