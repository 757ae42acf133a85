import numpy as np
import pytest

from skills.planning.margin import Surroundings
from skills.planning.route import plan_route

FOOTPRINT = 0.25
START, GOAL = np.array([-1.0, 1.0]), np.array([1.0, 1.0])


def wall_with_gap(width):
    segments = np.array([[[0, -3], [0, -width / 2]], [[0, width / 2], [0, 3]]], float)
    return Surroundings(FOOTPRINT, segments, np.empty((0, 2)))


def planned(surroundings):
    planning = plan_route(
        START, np.zeros(2), 1.5, surroundings.room, lambda at: np.linalg.norm(at - GOAL, axis=1)
    )
    while True:
        try:
            next(planning)
        except StopIteration as end:
            return end.value


def test_the_route_goes_through_the_middle_of_a_doorway():
    wall = wall_with_gap(0.8)
    route = planned(wall)
    assert route.points[0] == pytest.approx(START)
    assert route.miss < 0.05
    assert wall.room(route.points).min() > 0.05
    assert abs(route.points[np.abs(route.points[:, 0]).argmin(), 1]) < 0.08


def test_a_gap_narrower_than_the_base_is_no_way_through():
    route = planned(wall_with_gap(0.45))
    assert route.points[:, 0].max() < 0
    assert route.miss > 1


def test_steering_for_the_point_ahead_arrives():
    route, position = planned(wall_with_gap(0.8)), START.copy()
    for _ in range(400):
        position += 0.1 * (route.advance(position) - position)
    assert route.remaining == 0
    assert position == pytest.approx(GOAL, abs=0.05)


def test_room_is_the_gap_to_the_nearest_segment_or_point():
    surroundings = Surroundings(FOOTPRINT, np.array([[[0, 0], [0, 1.0]]]), np.array([[5.0, 0]]))
    bases = np.array([[1, 0.5], [3, 5], [4.9, 0]])
    assert surroundings.room(bases) == pytest.approx([0.75, 4.75, -0.15])
