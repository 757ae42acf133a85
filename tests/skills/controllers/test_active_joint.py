import math
from dataclasses import replace

import numpy as np
import pytest

from skills.controllers.active_joint import ActiveJoint, Adaptation, Module, Reference

LAW = ActiveJoint(
    Module(inertia=2, viscous=1, coulomb=3, static=1, stribeck=100), bandwidth=10, adaptation_gain=5
)
X, Y, Z = np.eye(3)


def step(axes, position=0.11):
    adapted, reference = Adaptation.none(len(axes) - 1), Reference(0.1, 0.15, 0.5)
    return LAW.update(
        adapted, reference, position=position, speed=0.1, sensed=7.0, axes=np.array(axes), period=0.01
    )


def test_the_servo_gets_the_feedback_terms_of_equation_28():
    assert (LAW.stiffness, LAW.damping) == (200, 40)


def test_the_first_joint_inside_the_boundary_layer_worked_by_hand():
    # r = -0.05 + 10 * 0.01 = 0.05; Y = [0.1, 1, 1/e, -0.01/e]; Y Y' = 1.145349.
    # 7 sensed + 1 inertia + 3.467879 friction - 0.15 robust - (0.005 adaptive + 0.15 robust) Y Y'.
    torque, adapted = step([Z])
    assert torque == pytest.approx(11.140350, abs=1e-6)
    assert adapted.friction[0] == pytest.approx([-0.0005, -0.005, -0.00183940, 0.00001839], abs=1e-8)


def test_outside_the_boundary_layer_the_robust_terms_saturate():
    # r = 0.95: 11.467879 - 0.3 - 0.095 Y Y' - 0.3 |Y|.
    assert step([Z], position=0.2)[0] == pytest.approx(10.738008, abs=1e-6)


@pytest.mark.parametrize(
    ("axes", "coupling"),
    [
        ([Z, Z], -1.005 * 0.0008),  # I = 0.02 [1, 1]
        ([X, Z], -1.005 * 0.0004),  # I = 0.02 [0, 1]
        ([X, Y, Z], -2 * 1.005 * 0.0004 - 0.505 * 0.0008),  # and J = 0.02 [1, 1]
    ],
)
def test_each_lower_joint_adds_its_compensators(axes, coupling):
    assert step(axes)[0] - step([Z])[0] == pytest.approx(coupling)


def late_error(law):
    """Of a loaded joint on a ramp, with half as much friction again as the law believes."""
    position, speed, adapted = 0.0, 0.0, Adaptation.none(0)
    for cycle in range(400):
        reference, load = Reference(0.002 * cycle, 0.2), 30 * math.cos(position)
        torque, adapted = law.update(
            adapted, reference, position=position, speed=speed, sensed=load, axes=np.array([Z]), period=0.01
        )
        for tick in range(10):
            error = reference.position + 0.0002 * tick - position
            servo = law.stiffness * error + law.damping * (0.2 - speed)
            friction = 1.5 * (speed + (3 + math.exp(-100 * speed**2)) * math.tanh(speed / 0.005))
            speed += (torque + servo - friction - load) / 2 * 0.001
            position += speed * 0.001
    return abs(position - 0.8)


def test_adaptation_removes_the_error_that_unknown_friction_leaves():
    assert late_error(replace(LAW, adaptation_gain=0)) > 0.005
    assert late_error(replace(LAW, adaptation_gain=20)) < 0.0005
