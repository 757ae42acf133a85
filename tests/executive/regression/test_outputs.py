import pytest

from executive.regression.baseline import load_baseline
from executive.regression.outputs import Outputs
from executive.regression.record import Record
from executive.regression.report import Report, ScenarioReport
from executive.regression.summary import summarise
from skills.errors import InputError


def report(**times):
    result = {"outcome": "done", "wall_time": 0, "truth": None}
    records = [Record(name, "door", 0, {}, (), "", result | {"sim_time": t}) for name, t in times.items()]
    sections = [ScenarioReport(summarise("door", records, 1), lambda: iter(records))] if records else []
    return Report(sections, interrupted=False)


@pytest.mark.parametrize("times", [{}, {"a": 1}])
def test_an_output_may_replace_its_own_kind_and_no_other(tmp_path, times):
    junit, csv, baseline = (tmp_path / name for name in "abc")
    outputs = Outputs(junit, csv, baseline)
    outputs.write_reports(report(**times))
    outputs.save_baseline(report(**times))
    outputs.require_harmless([])
    for mixed_up in (Outputs(baseline, None, None), Outputs(None, junit, None), Outputs(None, None, csv)):
        with pytest.raises(InputError, match="would destroy"):
            mixed_up.require_harmless([])


def test_a_baseline_keeps_the_runs_that_were_not_selected(tmp_path):
    outputs = Outputs(None, None, tmp_path / "baseline.json")
    outputs.baseline.touch()
    outputs.save_baseline(report(a=1, b=2))
    outputs.save_baseline(report(c=3, a=4))
    runs = load_baseline(outputs.baseline).runs
    assert [(name, run.sim_time) for name, run in runs.items()] == [("a", 4), ("b", 2), ("c", 3)]
