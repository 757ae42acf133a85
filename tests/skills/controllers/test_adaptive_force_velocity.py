import math
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from skills.controllers.adaptive_force_velocity import AdaptiveForceVelocity, HingeEstimate
from skills.methods.adaptive.gains import Sample, convergence
from skills.methods.adaptive.rehearsal import PlanarDoor

LAW = AdaptiveForceVelocity(
    radial_force=0.5, alpha=0.05, k_p=0.02, gamma=2, k_f=0.1, k_i=2, gentle_within=0.4
)
THESIS = AdaptiveForceVelocity(0.5, alpha=0.05, k_p=0, gamma=0.01, k_f=0.02, k_i=0.015, gentle_within=0)


def step(radius, sense=1.0):
    hinge = HingeEstimate(np.array([0.0, radius]), sense, force_integral=0.1)
    velocity, force = np.array([-0.04, 0.0]), np.array([-3.0, 2.5])
    return LAW.update(hinge, tool=np.zeros(2), velocity=velocity, force=force, speed=0.05, period=0.01)


def test_one_step_worked_by_hand():
    # Error 2.5 - 0.5 = 2; integral 0.12; radial speed -(0.05 * 0.12 + 0.02 * 2).
    # The hinge moves by 2 / 0.5 * (1.1 * 2 + 2 * 0.12) * -0.04 * 0.01.
    velocity, hinge = step(radius=0.5)
    assert velocity == pytest.approx([-0.05, -0.046])
    assert hinge.force_integral == pytest.approx(0.12)
    assert hinge.centre == pytest.approx([-0.003904, 0.5])


def test_the_other_sense_reverses_the_tangent_alone():
    assert step(radius=0.5, sense=-1.0)[0] == pytest.approx([0.05, -0.046])


@pytest.mark.parametrize("radius", [0.1, 0.25, 0.4])
def test_a_near_hinge_turns_the_direction_no_faster(radius):
    # 2 / 0.4^2 * 2.44 * -0.04 * 0.01
    assert step(radius)[1].centre[0] / radius == pytest.approx(-0.0122)


def test_without_a_proportional_term_the_force_is_an_undamped_oscillator():
    # f'' = -K alpha (f - f_rd), so f = f_rd (1 - cos(sqrt(1000 * 0.05) t)) for ever.
    samples = islice(PlanarDoor().pull(replace(THESIS, gamma=0), 0.0, np.zeros(2)), 500)
    times = 0.01 * np.arange(500)
    expected = 0.5 * (1 - np.cos(math.sqrt(50) * times))
    assert [sample.radial_force for sample in samples] == pytest.approx(expected, abs=0.025)


def test_the_gains_of_the_thesis_fail_as_they_did_there():
    figures = convergence(list(PlanarDoor().pull(THESIS, 0.5, np.array([0.2, 0.0]))), 0.5)
    assert 16 < figures["peak_radial_force"] / 0.5 < 28
    assert figures["direction_error_deg"] > 15


@pytest.mark.parametrize("guess", [(0.2, 0), (-0.2, 0), (0, 0.2), (0, -0.2)])
def test_the_defaults_converge_from_any_guess(guess):
    samples = list(PlanarDoor().pull(AdaptiveForceVelocity(), 0.05, np.array(guess, float)))
    figures = convergence(samples, 0.5)
    assert samples[-1].distance >= 0.5 * math.radians(60)
    assert figures["radial_force_error"] < 0.1
    assert figures["direction_error_deg"] < 1.5


def test_an_oscillation_about_the_target_is_not_convergence():
    samples = [Sample(0.001 * i, 0.5 + 2 * (-1) ** i, 0.1 * (-1) ** i) for i in range(400)]
    expected = {"peak_radial_force": 2.5, "radial_force_error": 2, "direction_error_deg": 5.72958}
    assert convergence(samples, 0.5) == pytest.approx(expected)
