import numpy as np

from skills.perception.obstacles import obstacle_points
from skills.perception.view import View
from skills.robot.geometry import Pose
from skills.robot.handle import Handle

LOOKING_ALONG_X = Pose(np.array([0, 0, 1.0]), np.array([[0, 0, 1.0], [-1, 0, 0], [0, -1, 0]]))
NONE = np.empty((0, 3))


def handle_at(*position):
    return Handle("knob", np.array(position), np.array([-1.0, 0, 0]), None)


def test_a_proud_front_is_an_obstacle_unless_it_too_is_to_be_opened(door):
    scene = door()
    scene.add(0.15, 0, 0.2, 0.3, standoff=0.3)
    views, handle = [View(scene.image(), LOOKING_ALONG_X)], handle_at(0.96, 0.2, 1)
    points = obstacle_points(views, handle, [], 1.0, NONE)
    assert len(points) > 30 and (np.abs(points[:, 0] - 0.7) < 0.03).all()
    assert not len(obstacle_points(views, handle, [handle_at(0.66, -0.15, 1)], 1.0, NONE))


def test_what_was_seen_before_is_kept(door):
    views, known = [View(door().image(), LOOKING_ALONG_X)], np.array([[0.5, 0.9, 1.3]])
    assert np.allclose(obstacle_points(views, handle_at(0.96, 0, 1), [], 1.0, known), known)
