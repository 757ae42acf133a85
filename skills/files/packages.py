"""Finds the file behind a `package://NAME/PATH`, without a ROS installation."""

import os
from collections.abc import Iterator
from importlib.machinery import PathFinder
from pathlib import Path

SCHEME = "package://"


def package_file(address: str, folder: Path) -> Path | None:
    """None if there is no package of that name. `folder` holds the file that has the address."""
    name, _, inside = address.removeprefix(SCHEME).partition("/")
    packages = [path for path in _places(name, folder) if os.path.isdir(path)]  # noqa: PTH112 (never raises)
    files = [(package / inside).absolute() for package in packages]
    return min(files, key=lambda file: not os.path.isfile(file), default=None)  # noqa: PTH113


def _places(name: str, folder: Path) -> Iterator[Path]:
    yield folder / name
    for variable, below in (("ROS_PACKAGE_PATH", ""), ("AMENT_PREFIX_PATH", "share")):
        for entry in map(Path, filter(None, os.environ.get(variable, "").split(os.pathsep))):
            yield entry if entry.name == name and not below else entry / below / name
    if name.isidentifier() and (python_package := PathFinder.find_spec(name)):  # found, and not imported
        yield from map(Path, python_package.submodule_search_locations or ())
