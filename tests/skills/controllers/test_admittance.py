"""Against the closed-form responses of a mass, spring and damper."""

import numpy as np
import pytest

from skills.controllers.admittance import Admittance, Deviation

X, ZERO = np.array([1.0, 0, 0]), np.zeros(3)


def after(law, seconds, force=ZERO, moment=ZERO, direction=X, start=ZERO, period=0.0005):
    deviation = Deviation(start)
    for _ in range(round(seconds / period)):
        deviation = law.update(deviation, force=force, moment=moment, direction=direction, period=period)
    return deviation


@pytest.mark.parametrize("seconds", [0.05, 0.2, 1.0])
def test_a_step_of_force_gives_the_critically_damped_response(seconds):
    # 4 kg on 400 N/m swings at 10 rad/s, and 80 Ns/m damps that critically.
    moved = after(Admittance(mass=4, damping=80, stiffness=400), seconds, force=8 * X).position
    assert moved == pytest.approx(0.02 * (1 - (1 + 10 * seconds) * np.exp(-10 * seconds)) * X, abs=1e-4)


def test_with_projection_only_the_damper_resists_a_side_force():
    deviation = after(Admittance(damping=300), 1, force=np.array([0, 0, 6.0]))
    assert deviation.velocity == pytest.approx([0, 0, 6 / 300])


def test_without_projection_the_spring_bears_a_side_force_for_good():
    deviation = after(Admittance(stiffness=1500, projection=False), 2, force=np.array([0, 0, 6.0]))
    assert deviation.position == pytest.approx([0, 0, 6 / 1500], abs=1e-6)


def test_projection_relaxes_the_part_along_the_motion_and_keeps_the_rest():
    # (5, 0) cm is 3 cm along (0.6, 0.8), and (3.2, -2.4) cm across it.
    deviation = after(Admittance(), 2, direction=np.array([0.6, 0.8, 0]), start=0.05 * X)
    assert deviation.position == pytest.approx([0.032, -0.024, 0], abs=1e-5)


def test_orientation_follows_a_moment_with_no_spring():
    law, moment = Admittance(inertia=0.2, rotary_damping=2), np.array([0, 0, 0.5])
    assert after(law, 0.1, moment=moment).angular_velocity[2] == pytest.approx(0.25 * (1 - 1 / np.e), 0.01)
    assert after(law, 2, moment=moment).angular_velocity == pytest.approx([0, 0, 0.25])
