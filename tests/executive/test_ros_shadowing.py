"""With a stand-in for a sourced ROS whose packages crash, and whose libraries cannot be loaded."""

import os
import subprocess
import sys

import pytest

from executive.ros_shadowing import require_own_packages
from skills.errors import InputError


@pytest.fixture
def ros(tmp_path):
    packages = tmp_path / "lib" / "site-packages"
    for name, code in {"py_trees": "1 / 0", "pinocchio": "import os; os.abort()", "only_in_ros": ""}.items():
        (packages / name).mkdir(parents=True)
        (packages / name / "__init__.py").write_text(code)
    for name in ("eigenpy", "coal", "pinocchio_default", "pinocchio_parsers"):
        (tmp_path / "lib" / f"lib{name}.so").write_bytes(bytes(4096))
    return tmp_path, packages


@pytest.mark.slow
@pytest.mark.parametrize("entry", ["import unlatch", "import executive.cli"])
def test_our_own_packages_and_libraries_are_taken(ros, entry):
    prefix, packages = ros
    sourced = os.environ | {
        "PYTHONPATH": os.pathsep.join((str(packages), os.environ.get("PYTHONPATH", "."))),
        "LD_LIBRARY_PATH": str(prefix / "lib"),
    }
    command = [sys.executable, "-c", f"{entry}; import py_trees, pinocchio, only_in_ros"]
    assert subprocess.run(command, env=sourced, capture_output=True).returncode != 0
    aware = subprocess.run(command, env=sourced | {"AMENT_PREFIX_PATH": str(prefix)}, capture_output=True)
    assert aware.returncode == 0, aware.stderr


def test_a_package_that_only_ros_has_is_refused_before_it_is_imported(ros, monkeypatch):
    prefix, packages = ros
    with monkeypatch.context() as patch:
        patch.setenv("AMENT_PREFIX_PATH", str(prefix))
        patch.setattr(sys, "path", [str(packages)])
        patch.delitem(sys.modules, "pinocchio")
        with pytest.raises(InputError, match=r"pinocchio would come from ROS.*env -u PYTHONPATH"):
            require_own_packages()
