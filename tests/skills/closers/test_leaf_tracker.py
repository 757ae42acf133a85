import numpy as np
import pytest

from skills.closers.leaf_tracker import LeafTracker
from skills.planning.doorway import Doorway
from skills.robot.state import Scan

DOORWAY = Doorway(np.zeros(2), np.array([1.0, 0]), np.array([0, 1.0]), False, np.array([0.8, 0.055]), 0.16)


def scan(time, angle):
    """The face that the scanner sees is 3 cm off the hinge's line, and there is a wall too."""
    leaf = [DOORWAY.point(angle, along, -0.03) for along in np.arange(0.1, 0.9, 0.05)]
    return Scan(time, np.array(leaf + [(x, 0) for x in np.arange(0.9, 2, 0.05)]))


def test_it_follows_a_closing_leaf_between_scans():
    tracker, latest = LeafTracker(DOORWAY, scan(0, 1.5), 0, 1.5), scan(0, 1.5)
    for step in range(1, 196):
        time = step / 100
        if step % 20 == 0:
            latest = scan(time, 1.5 - 0.25 * time)
        tracker.update(latest, time)
    assert tracker.angle == pytest.approx(1.5 - 0.25 * time, abs=0.005)
    assert tracker.rate == pytest.approx(-0.25, abs=0.01)


def test_a_leaf_above_the_scanner_is_not_seen():
    assert LeafTracker(DOORWAY, scan(0, 1.5), 0, 1.5).sees_leaf
    assert not LeafTracker(DOORWAY, Scan(0, np.array([[1.0, 0], [1.5, 0]])), 0, 1.5).sees_leaf
