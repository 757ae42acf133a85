"""Every output of an errand shows each of its steps."""

import csv
import io
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from rich.console import Console

from executive.display.terminal import print_result
from executive.recording.handle_track import read_handle_track
from executive.recording.reader import read_recording
from executive.recording.topics import Topic
from executive.regression.exports import write_csv, write_junit
from executive.regression.record import Record
from executive.regression.report import Report, ScenarioReport
from executive.regression.summary import summarise
from skills.errors import InputWarning

pytestmark = pytest.mark.slow


def test_the_terminal(errand):
    print_result(errand, "open", Console(file=(text := io.StringIO()), width=200))
    assert "1. open top: opened" in text.getvalue() and "2. open cupboard: locked" in text.getvalue()


def test_csv_and_junit(errand):
    record = Record("e", "e", 0, {}, (), "", json.loads(json.dumps(errand.to_json())))
    report = Report([ScenarioReport(summarise("e", [record], 1), lambda: iter([record]))], False)
    write_csv(report, table := io.StringIO())
    (row,) = csv.DictReader(table.getvalue().splitlines())
    assert (row["steps.1.mechanism"], row["steps.1.outcome"]) == ("cupboard", "locked")
    assert float(row["steps.0.truth.opening_m"]) == errand.steps[0].truth.opening_m
    write_junit(report, junit := io.StringIO())
    assert (
        ElementTree.fromstring(junit.getvalue()).findtext(".//system-out").startswith("1. open top: opened")
    )


def test_the_recording(errand):
    recording = read_recording(Path(errand.recording))
    steps = {step["index"]: step for step in recording.documents(Topic.STEPS)}.values()
    assert [(step["mechanism"], step["outcome"], step["truth"]["radius"]) for step in steps] == [
        (step.mechanism, step.outcome, step.truth.radius) for step in errand.steps
    ]
    assert [step["end"] for step in steps] == pytest.approx([s.sim_time for s in errand.steps], abs=0.02)
    opening = recording.numbers(Topic.TRUTH)[:, 0]
    assert opening.max() > 0.3 and opening[-1] < 0.05  # the drawer's, and then the cupboard's


def test_a_fit_does_not_mix_the_mechanisms(errand):
    with pytest.warns(InputWarning, match="'open top' alone"):
        assert np.ptp(read_handle_track(Path(errand.recording))[:, 1]) < 0.02
