import numpy as np
import pytest

from skills.closing.confirm_shut import ConfirmShut


def surface(left, right, depth, slope=0.0):
    """Fifteen scans of it, with 1 cm of noise."""
    along = np.tile(np.arange(left, right, 0.017), 15)
    noise = np.random.default_rng(0).normal(0, 0.01, len(along))
    return np.column_stack((along, depth + slope * along + noise))


LEAF = surface(-0.1, 0.8, 0)


@pytest.mark.parametrize(
    ("scene", "outcome"),
    [
        pytest.param([surface(-0.05, 0.4, 0.02)], "closed", id="on its carcass"),
        pytest.param([surface(-0.05, 0.4, 0.033)], "blocked", id="13 mm off its carcass"),
        pytest.param([surface(0.2, 0.5, 0.2)], "blocked", id="swung past its carcass"),
        pytest.param([LEAF, surface(-2, -0.1, 0)], "closed", id="level with its wall"),
        pytest.param([LEAF, surface(-2, -0.1, 0, slope=0.03)], "closed", id="wall seen at a slant"),
        pytest.param([LEAF, surface(-2, -0.1, 0.02, slope=-0.025)], "blocked", id="2 cm off its wall"),
        pytest.param([LEAF], "failed", id="the leaf itself and nothing else"),
    ],
)
def test_only_a_leaf_against_a_frame_is_closed(scene, outcome):
    assert ConfirmShut().judge(np.vstack(scene)).outcome == outcome
