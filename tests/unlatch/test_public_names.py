import inspect
import re
import subprocess
import sys
from pathlib import Path

import unlatch

# A name that has been released stays.
RELEASED = """
    Action Backend Capability Command Condition Handle InputError Outcome Port Pose Result Robot
    RobotFaultError RobotModel RobotState Scenario Skill Station Status Steps StopCondition Task
    UnlatchError Verdict Watch done during glide node parameter run springs subtree
    HandleSkill Output output
    Detection Detector Intrinsics RgbdImage
    Beams Problem Readings Scan StateBuilder Truth
"""
MANUAL = Path(__file__).parents[2] / "docs" / "extending.md"


def test_the_public_names_are_the_released_ones():
    public = {name for name in vars(unlatch) if not name.startswith("_")}
    assert public == set(unlatch.__all__) == set(RELEASED.split())


def test_run_keeps_its_parameters():
    released = ["scenario", "tree", "seed", "overrides", "plugins", "backend", "record", "overwrite"]
    assert list(inspect.signature(unlatch.run).parameters) == released


def test_the_manual_names_exactly_these():
    table = MANUAL.read_text().partition("## The public API")[2]
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", table, re.MULTILINE))
    assert set(re.findall(r"`(\w+)", first_cells)) == set(unlatch.__all__)


def test_importing_it_loads_no_backend():
    probe = "import sys, unlatch; print({'pybullet', 'rclpy', 'matplotlib', 'trimesh'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True) == "set()\n"
