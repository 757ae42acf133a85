import numpy as np
import pytest

from skills.controllers.braking_trajectory import BrakingTrajectory

X = np.array([1.0, 0, 0])
PAPER = BrakingTrajectory(speed=0.04, braking_force=10, force_limit=20)


@pytest.mark.parametrize(
    ("force", "speed"), [(-30, 0.04), (0, 0.04), (10, 0.04), (12.5, 0.03), (19, 0.004), (20, 0), (35, 0)]
)
def test_the_speed_is_that_of_equation_18(force, speed):
    assert PAPER.allowed_speed(force) == pytest.approx(speed)


def test_it_speeds_up_gradually_and_brakes_at_once():
    law, start = BrakingTrajectory(acceleration=0.02), np.zeros(3)
    point, speed = law.update(start, 0.01, direction=X, force=0, period=0.1)
    assert (*point, speed) == pytest.approx((0.0012, 0, 0, 0.012))
    assert law.update(start, 0.04, direction=X, force=17.5, period=0.1)[1] == pytest.approx(0.01)


def test_against_a_rigid_obstacle_the_force_nears_the_limit_and_never_reaches_it():
    # dF/dt = 4000 N/m * 0.04 m/s * (20 - F) / 10, so from 10 N on F = 20 - 10 exp(-16 t).
    point, speed, forces = 10 / 4000 * X, 0.04, []
    for _ in range(2000):
        point, speed = PAPER.update(point, speed, direction=X, force=4000 * point[0], period=0.0005)
        forces.append(4000 * point[0])
    assert forces == pytest.approx(20 - 10 * np.exp(-16 * 0.0005 * np.arange(1, 2001)), abs=0.02)
    assert max(forces) < 20
