import numpy as np
import pytest

from skills.planning.footprint import as_points, footprint_of
from skills.planning.pose_search import search_poses
from skills.robot.description import load_description
from skills.robot.model import RobotModel

POST, START = np.array([0.0, 0.0]), np.array([[-0.7, 0.0, 0.0]])


def routes(robot, points):
    """To the far side of a post, which stays within 0.6 to 0.9 m."""
    footprint = footprint_of(RobotModel(load_description(robot), "gripper"))

    def reach(poses):
        return 0.15 - abs(np.hypot(*(poses[:, :2] - POST).T) - 0.75)

    search = search_poses(
        footprint, START, np.zeros(1), points, reach, lambda poses: np.where(poses[:, 0] > 0.6, 0, np.inf)
    )
    while True:
        try:
            next(search)
        except StopIteration as end:
            return footprint, reach, list(end.value)


@pytest.mark.parametrize("robot", ["omni", "modular"])
def test_it_goes_round_by_the_open_side_and_stays_in_reach(robot):
    wall = as_points(np.array([[(0, 0.3), (0, 2)]], float))
    footprint, reach, (route, *_) = routes(robot, wall)
    assert route[0] == pytest.approx(START[0]) and route[-1, 0] > 0.6
    assert route[:, 1].min() < -0.55 and reach(route).min() >= 0
    assert footprint.room(route, wall).min() > -0.01
    if footprint.drive == "differential":
        steps, headings = np.diff(route[:, :2], axis=0).dot((1, 1j)), (route[1:, 2] + route[:-1, 2]) / 2
        assert abs((steps * np.exp(-1j * headings)).imag).max() < 1e-6


def test_there_is_none_through_a_wall():
    assert not routes("omni", as_points(np.array([[(0, -2), (0, 2)]], float)))[2]
