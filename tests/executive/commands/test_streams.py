import csv
import io
import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from executive.commands.streams import printable
from executive.regression.exports import write_csv, write_junit
from executive.regression.record import Record
from executive.regression.report import Report, ScenarioReport
from executive.regression.summary import summarise

UNLATCH = [sys.executable, "-m", "executive.cli"]
NAME = "Tür\r\n\x1b[2J\u202e門"


def test_a_name_stays_on_its_line_in_the_terminal_and_in_csv_and_junit_has_times():
    assert printable(NAME) == r"Tür\r\n\x1b[2J\u202e門"
    result = {"outcome": "done", "wall_time": 1.25, "sim_time": 1, "truth": None}
    records = [Record(NAME, NAME, seed, {}, (), "", result) for seed in (0, 1)]
    report = Report([ScenarioReport(summarise(NAME, records, 1), lambda: iter(records))], False)
    write_csv(report, table := io.StringIO())
    assert [row[0] for row in csv.reader(table.getvalue().splitlines())][1:] == [printable(NAME)] * 2
    write_junit(report, junit := io.StringIO())
    assert ElementTree.fromstring(junit.getvalue()).find("testsuite").get("time") == "2.500"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux")  # noqa: PTH110
def test_a_full_standard_output_is_one_sentence():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = subprocess.run([*UNLATCH, "--help"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (
        2,
        "Cannot write to standard output: No space left on device.\n",
    )


def test_a_drawing_is_utf_8_under_a_windows_code_page():
    tree = '<root BTCPP_format="4"><BehaviorTree ID="M"><AlwaysSuccess name="Tür 門"/></BehaviorTree></root>'
    command, settings = [*UNLATCH, "show", tree, "--format", "svg"], {"PYTHONIOENCODING": "cp1252"}
    drawing = subprocess.check_output(command, env=os.environ | settings)
    assert "Tür 門" in ElementTree.fromstring(drawing).itertext()
