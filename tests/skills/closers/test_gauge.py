import numpy as np
import pytest

from skills.closers.gauge import fit_closer, refusal_of

PERIOD = 0.01


def given_way_to(spring, damper, mass):
    """Samples of a leaf that a 500 N/m arm lets go back at 0.15 m/s, with 0.3 N of noise on the force."""
    random, samples = np.random.default_rng(1), []
    travel = speed = 0.0
    for step in range(60):
        force = spring + 500 * (travel - 0.15 * step * PERIOD)
        speed += (spring - damper * speed - force) / mass * PERIOD
        travel += speed * PERIOD
        samples.append((PERIOD, speed * PERIOD, (force + random.normal(0, 0.3)) * PERIOD))
    return np.array(samples)


@pytest.mark.parametrize(("spring", "damper", "mass"), [(30, 120, 10), (8, 35, 20), (20, 40, 6)])
def test_it_foretells_the_speed_of_the_free_leaf(spring, damper, mass):
    closer = fit_closer(given_way_to(spring, damper, mass))
    free = spring / damper * (1 - np.exp(-1.5 * damper / mass))
    assert closer.speed_after(1.5) == pytest.approx(free, rel=0.15)
    assert refusal_of(closer) is None
    assert refusal_of(closer, fastest=free / 2).reason == "closer_too_fast"


def test_a_bare_spring_is_refused():
    assert refusal_of(fit_closer(given_way_to(15, 0, 15))).reason == "closer_too_fast"
