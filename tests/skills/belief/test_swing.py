import math

import numpy as np
import pytest

from skills.belief.belief import Belief
from skills.belief.latch import Turn
from skills.priors import DoorPriors
from skills.robot.geometry import Pose, yaw_rotation
from skills.robot.handle import Handle

# A leaf along -y from its hinge at the origin, pulled towards -x. Its lever turns down by a right angle.
AT_REST, TURNED = np.array([-0.08, -0.22, 1.0]), np.array([-0.08, -0.3, 0.92])


def swung(point, degrees):
    return yaw_rotation(-math.radians(degrees)) @ point


def after_a_trial(degrees, is_in_a_wall=False):
    belief = Belief(Handle("lever", AT_REST, np.array([-1.0, 0, 0]), np.array([0, 1.0, 0])), DoorPriors())
    belief.hangs_in_a_wall = is_in_a_wall
    belief.articulation.begin(AT_REST)
    belief.note_turn(Turn("stop", 4.0, 50, math.pi / 2), Pose(AT_REST, np.eye(3)))
    belief.note_way(belief.perceived.normal)
    belief.note_swing(np.array([swung(TURNED, angle) for angle in np.linspace(0, degrees, 80)]))
    belief.resume_track(swung(AT_REST, degrees))
    return belief.articulation


def test_a_narrow_leafs_trial_gives_the_circle_of_the_handle_at_rest():
    articulation = after_a_trial(18)
    assert articulation.mechanism.radius == pytest.approx(math.hypot(*AT_REST[:2]), rel=0.05)
    assert math.degrees(articulation.angle) == pytest.approx(18, abs=1)


def test_a_room_door_is_taken_to_go_straight_on_until_its_track_shows_more():
    articulation = after_a_trial(18, is_in_a_wall=True)
    assert articulation.mechanism.kind == "prismatic" and not articulation.mechanism.certain
    assert articulation.distance == pytest.approx(AT_REST[0] - swung(AT_REST, 18)[0])
