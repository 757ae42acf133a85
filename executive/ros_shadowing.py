"""Keeps a sourced ROS 2 from hiding this environment's py_trees and Pinocchio behind its own.

ROS's set-up script puts its folders on PYTHONPATH and LD_LIBRARY_PATH, which both come before a virtual
environment. Its py_trees is too old, and its Pinocchio is built for NumPy 1 and crashes Python.
"""

import ctypes
import os
import sys
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path

from skills.errors import InputError, Problem

_PACKAGES = ("py_trees", "pinocchio", "eigenpy", "coal")
# These have no version in their names. Each comes after those that it needs.
_LIBRARIES = (
    "eigenpy",
    "coal",
    "pinocchio_default",
    "pinocchio_collision",
    "pinocchio_parsers",
    "pinocchio_visualizers",
)


def prefer_own_packages() -> None:
    """Does nothing unless a ROS installation has one of them."""
    if not (prefixes := _ros_prefixes()):
        return
    if any(_comes_from_ros(name, prefixes) for name in _PACKAGES):
        sys.path.sort(key=lambda entry: _lies_in(entry, prefixes))
    folders = [Path(each) for each in os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep) if each]
    files = [f"lib{name}.so" for name in _LIBRARIES]
    pinocchio = _origin("pinocchio")
    if pinocchio and any(os.path.exists(folder / file) for folder in folders for file in files):  # noqa: PTH110
        # A library that is loaded already is not looked for again. The wheel's are in its lib/.
        for own in [folder for folder in Path(pinocchio).parents if folder.parent.name == "cmeel.prefix"]:
            for file in files:
                with suppress(OSError):
                    ctypes.CDLL(str(own / file))


def require_own_packages() -> None:
    """Raises `InputError` where pip has taken ROS's package for installed, and so left ours out."""
    prefixes = _ros_prefixes()
    if hidden := [name for name in _PACKAGES if prefixes and _comes_from_ros(name, prefixes)]:
        cause = f"{' and '.join(hidden)} would come from ROS, at {_origin(hidden[0])}, and would not work"
        remedy = "Install Unlatch again without ROS on the path: env -u PYTHONPATH pip install '.[ros]'"
        raise InputError(Problem(cause, remedy))


def _ros_prefixes() -> list[Path]:
    """A conda environment can be a ROS prefix itself, and then its packages are our own."""
    prefixes = [Path(each) for each in os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep) if each]
    return [prefix for prefix in prefixes if not Path(sys.prefix).is_relative_to(prefix)]


def _comes_from_ros(name: str, prefixes: list[Path]) -> bool:
    return name not in sys.modules and _lies_in(_origin(name), prefixes)


def _origin(name: str) -> str:
    spec = PathFinder.find_spec(name)
    return (spec and spec.origin) or ""


def _lies_in(path: str, prefixes: list[Path]) -> bool:
    return any(Path(path).is_relative_to(prefix) for prefix in prefixes)
