import pytest

from executive.regression.cases import Series
from executive.regression.plan import check_series
from executive.running.plugins import node_registry
from executive.scenario.check import ScenarioChecker
from skills.errors import InputError, InputWarning

WIDTHS = "random: {mechanism.width: {min: 0.3, max: 0.6}}"


def checked(folder, sweep):
    (folder / "s.yaml").write_text(f"mechanism: {{kind: cabinet_door}}\nsweep: {{{sweep}}}")
    return check_series(Series.load(folder / "s.yaml"), ScenarioChecker(node_registry()), simulated=False)


@pytest.mark.filterwarnings("error")
def test_seeds_that_draw_nothing_are_checked_once(tmp_path):
    assert checked(tmp_path, "seeds: 500000, grid: {mechanism.hinge: [left, right]}") == 2


def test_a_long_sweep_is_sampled_with_every_value_of_its_grid(tmp_path):
    with pytest.warns(InputWarning, match="1,000 of the sweep's 1,000,000"):
        assert checked(tmp_path, f"seeds: 1000000, {WIDTHS}") == 1000
    with pytest.warns(InputWarning), pytest.raises(InputError, match="hinge"):
        checked(tmp_path, f"seeds: 300000, {WIDTHS}, grid: {{mechanism.hinge: [left, right, up]}}")
