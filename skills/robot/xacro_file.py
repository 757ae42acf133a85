"""Reads a robot's URDF, which the `xacro` library first expands if it is a xacro file."""

import re
from collections.abc import Mapping
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from types import ModuleType
from xml.etree.ElementTree import Element

from skills.errors import InputError, Problem
from skills.files.packages import SCHEME, package_file
from skills.files.text import read_text
from skills.files.urdf_document import read_urdf

_MACRO = re.compile(r"<xacro:|\$\{")
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_EXPANDING = Lock()  # The library keeps its state in globals.


def read_robot_urdf(path: Path, arguments: Mapping[str, str]) -> Element:
    """The `<robot>` element. `arguments` are the values of the file's `<xacro:arg>`."""
    if not _MACRO.search(_COMMENT.sub("", read_text(path))):
        return read_urdf(path)
    with TemporaryDirectory() as folder:
        expanded = Path(folder, "expanded.urdf")
        expanded.write_text(_expand(path, arguments), encoding="utf-8")
        try:
            robot = read_urdf(expanded)
        except InputError as error:
            raise InputError(*(Problem(p.cause, p.remedy, str(path)) for p in error.problems)) from None
    for element in robot.iter():  # Lines of the expanded text would mislead.
        vars(element).update(file=str(path), line=None)
    return robot


def _expand(path: Path, arguments: Mapping[str, str]) -> str:
    import xacro
    from xacro import substitution_args

    with _EXPANDING, redirect_stderr(StringIO()):
        finders = _find_packages_without_ros(substitution_args, path)
        try:
            return xacro.process_file(str(path), mappings=dict(arguments)).toxml()
        except Exception as error:  # A macro's expression can raise anything.
            cause = f"xacro cannot expand it: {' '.join(str(error).split())}"
            remedy = "Give its arguments in 'xacro_args', and its packages on ROS_PACKAGE_PATH."
            raise InputError(Problem(cause, remedy, str(path))) from None
        finally:
            substitution_args._eval_find, substitution_args._eval_dict["find"] = finders


def _find_packages_without_ros(substitutions: ModuleType, path: Path) -> tuple[object, object]:
    """Returns the library's own two finders, which need a ROS installation."""

    def find(name: str) -> str:
        around = (folder for folder in path.absolute().parents if folder.name == name)
        if folder := next(around, None) or package_file(SCHEME + name, path.parent):
            return str(folder)
        raise LookupError(f"{SCHEME}{name} was not found")

    own = substitutions._eval_find, substitutions._eval_dict["find"]
    vars(substitutions)["_eval_find"] = substitutions._eval_dict["find"] = find
    return own
