import math

import numpy as np
import pytest

from skills.estimation.mechanism import Mechanism
from skills.planning.doorway import Doorway

HANDLE, NORMAL = np.array([0.0, 0, 1]), np.array([-1.0, 0, 0])


def hinged(side, turn):
    return Mechanism("revolute", np.array([0, 0, turn]), np.array([0, 0.8 * side, 1]), 0.8, 0.01, True)


@pytest.mark.parametrize(
    ("side", "turn", "pushed"), [(1, -1.0, False), (1, 1.0, True), (-1, 1.0, False), (-1, -1.0, True)]
)
def test_bearings_grow_as_the_door_opens_whichever_way_it_hangs(side, turn, pushed):
    doorway = Doorway.of(hinged(side, turn), HANDLE, NORMAL, 0.16)
    assert (doorway.pushed, doorway.sense) == (pushed, turn)
    wide_open = doorway.point(math.pi / 2, *doorway.handle)
    assert wide_open == pytest.approx([0.8 if pushed else -0.8, 0.8 * side])
    assert doorway.polar(wide_open) == pytest.approx((0.8, math.pi / 2))
    assert doorway.depth(np.array([[2.0, 0], [-1.0, 0]])) == pytest.approx([2, -1])


def test_a_drawer_and_a_flap_have_no_doorway():
    drawer = Mechanism("prismatic", NORMAL, HANDLE, None, None, True)
    flap = Mechanism("revolute", np.array([0, -1.0, 0]), np.array([0, 0, 0.5]), 0.5, 0.01, True)
    assert Doorway.of(drawer, HANDLE, NORMAL, 0.16) is None
    assert Doorway.of(flap, HANDLE, NORMAL, 0.16) is None


def test_only_the_leaf_is_taken_out_of_a_scan():
    doorway = Doorway.of(hinged(1, 1.0), HANDLE, NORMAL, 0.16)
    leaf, jamb, beyond = doorway.point(1, 0.6), doorway.point(0, 0.9), doorway.point(1, 1.5)
    assert doorway.without_leaf(np.array([leaf, jamb, beyond]), 1) == pytest.approx(np.array([jamb, beyond]))


def test_the_jamb_that_a_pushed_leaf_shuts_against_stays_in_a_scan():
    doorway = Doorway.of(hinged(1, 1.0), HANDLE, NORMAL, 0.16)
    edge, jamb = [0.055, -0.08], [-0.02, -0.12]
    assert doorway.without_leaf(np.array([edge, jamb]), 0.0).tolist() == [jamb]


def test_a_leaf_that_is_scanned_before_its_hinge_is_measured():
    doorway = Doorway.of(hinged(1, 1.0), HANDLE, NORMAL, 0.16)
    face = np.array([doorway.point(1, along, -0.09) for along in (0.3, 0.4, 0.7)])
    wall = np.array([doorway.point(0, -0.4)])
    assert doorway.face_before_hinge(np.vstack((face, wall)), 1) == pytest.approx(0.09)
    assert doorway.face_before_hinge(wall, 1) == 0
