import pytest

from executive.regression.baseline import load_baseline, write_baseline
from executive.regression.record import Record
from skills.errors import InputError


def record(name="door", outcome="opened", force=20.0, time=10.0):
    return Record(
        name, name, 0, {}, (), "", {"outcome": outcome, "sim_time": time, "truth": {"peak_force": force}}
    )


@pytest.mark.parametrize(
    ("later", "fields"),
    [
        (record(force=21.9, time=10.9), []),
        (record(force=5, time=5), []),
        (record(force=22.1), ["truth.peak_force"]),
        (record(time=11.1), ["sim_time"]),
        (record(outcome="slipped"), ["outcome"]),
        (record("stuck", force=60), []),
        (record("new", force=60), []),
    ],
)
def test_only_what_got_worse_is_a_regression(tmp_path, later, fields):
    with (tmp_path / "baseline.json").open("w") as file:
        write_baseline([record(), record("stuck", "no_handle")], file)
    regressions = load_baseline(tmp_path / "baseline.json").regressions(later, tolerance=0.1)
    assert [regression.field for regression in regressions] == fields


@pytest.mark.parametrize("text", ['{"version": 1, "runs": {', '{"version": 2, "runs": {}}', "[]"])
def test_a_damaged_baseline_is_bad_input(tmp_path, text):
    (tmp_path / "baseline.json").write_text(text)
    with pytest.raises(InputError, match="--save-baseline"):
        load_baseline(tmp_path / "baseline.json")
