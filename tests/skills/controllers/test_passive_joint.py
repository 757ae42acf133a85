import pytest

from skills.controllers.passive_joint import PassiveJoint

LAW = PassiveJoint(coulomb=3, viscous=2, static=1, stribeck=100, fraction=0.9, rest_speed=0.01, sure_load=0.2)


@pytest.mark.parametrize(
    ("speed", "load", "torque"),
    [
        (1.0, 0.0, 4.5),  # 0.9 (3 + 2)
        (-1.0, 5.0, -4.5),  # A moving joint goes by its speed, not its load.
        (0.1, 0.0, 3.211091),  # 0.9 (3 + 1/e + 0.2)
        (0.0, 0.0, 0.0),
        (0.0, -5.0, -3.6),  # 0.9 (3 + 1)
        (0.0, 0.1, 1.8),
    ],
)
def test_torques_worked_by_hand(speed, load, torque):
    assert LAW.update(speed, load) == pytest.approx(torque, abs=1e-6)


def test_with_no_stribeck_term_it_is_equation_16():
    assert PassiveJoint(coulomb=3, viscous=2, fraction=1).update(-0.05, 0.0) == pytest.approx(-3.1)
