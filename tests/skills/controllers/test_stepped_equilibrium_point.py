import numpy as np
import pytest

from skills.controllers.stepped_equilibrium_point import SteppedEquilibriumPoint

TANGENT, RADIAL = np.array([-0.8, 0.6, 0]), np.array([0.6, 0.8, 0])


def stepped(force, clearance=0.2, point=(0, 0, 0)):
    law = SteppedEquilibriumPoint()
    return law.update(np.array(point), tangent=TANGENT, radial=RADIAL, force=force, clearance=clearance)


def test_at_five_newtons_on_the_hook_it_steps_one_centimetre_along_the_tangent():
    assert stepped(5 * RADIAL + 40 * TANGENT, point=(1, 2, 3)) == pytest.approx([0.992, 2.006, 3])


def test_it_gives_one_millimetre_for_each_newton_too_many():
    assert stepped(15 * RADIAL) == pytest.approx([-0.008 - 0.006, 0.006 - 0.008, 0])


def test_near_the_boundary_it_only_holds_on():
    assert stepped(np.zeros(3), clearance=0.029) == pytest.approx([0.003, 0.004, 0])


def test_on_a_spring_of_500_newtons_a_metre_each_step_halves_the_force_error():
    point, forces = np.zeros(3), []
    for _ in range(4):
        point = stepped(500 * point.dot(RADIAL) * RADIAL, point=point)
        forces.append(500 * point.dot(RADIAL))
    assert forces == pytest.approx([2.5, 3.75, 4.375, 4.6875])
