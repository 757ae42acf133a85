import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[3] / "examples"
SLOW_ARM = """
import pathlib, runpy, time
from unlatch import Backend, Station

dry = runpy.run_path({example!r})

class Arm(dry["IdealArm"]):
    def wait(self, period):
        pathlib.Path("moving").touch()
        time.sleep(period)
        super().wait(period)

    def close(self):
        pathlib.Path("at_rest").touch()

class Slow(Backend):
    NAME = "slow"

    def connect(self, scenario, model, gui):
        return Station(Arm(model), dry["DryRun"]().connect(scenario, model, gui).handle)
"""


def command(*options):
    return [sys.executable, "-m", "executive.cli", "test", "cabinet", "--json", *map(str, options)]


def test_cases_run_on_a_plugins_backend_and_are_reproduced_on_it(tmp_path):
    plugins = ("--plugin", EXAMPLES / "knock.py", "--plugin", EXAMPLES / "dry_run.py")
    options = (*plugins, "--tree", EXAMPLES / "knock_only.xml", "--backend", "dry")
    printed = subprocess.run(command(*options), cwd=tmp_path, capture_output=True, text=True).stdout
    assert json.loads(printed) and '"truth": null' in printed and "--backend dry" in printed


def test_ctrl_c_lets_the_robot_come_to_rest(tmp_path):
    (tmp_path / "slow.py").write_text(SLOW_ARM.format(example=str(EXAMPLES / "dry_run.py")))
    tree = '<root BTCPP_format="4"><BehaviorTree ID="T"><Sleep msec="99000"/></BehaviorTree></root>'
    (tmp_path / "wait.xml").write_text(tree)
    options = ("--plugin", "slow.py", "--tree", "wait.xml", "--backend", "slow")
    with subprocess.Popen(
        command(*options),
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job ignores it.
    ) as process:
        while not (tmp_path / "moving").exists():
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130 and (tmp_path / "at_rest").exists()
