"""The nodes, backends and detectors of a run: ours, installed ones, and those in the user's files."""

import hashlib
import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import Field, dataclass, is_dataclass, replace
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from inspect import isabstract, isclass
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

from py_trees.behaviour import Behaviour

from behaviours.actions import node_for
from behaviours.builtin import BUILTIN_NODES
from behaviours.catalogue import robot_nodes
from behaviours.foreign import as_node_class
from behaviours.node import Node
from executive.backends.interface import Backend
from executive.backends.ros2 import Ros2
from executive.backends.simulator import Simulator
from skills.errors import InputError, Problem, UnlatchError, suggest
from skills.files.text import read_text
from skills.perception.detector import Detector
from skills.skill import Skill, StopCondition

ENTRY_POINT_GROUP = "unlatch.plugins"

Plugin: TypeAlias = str | Path | type
"""A Python file, or one class."""

_BASES = (Skill, StopCondition, Behaviour, Backend, Detector)
_WHAT_TO_DEFINE = "Define a subclass of Skill, StopCondition, Action, Condition, Backend or Detector in it."


@dataclass(frozen=True)
class _Addition:
    """A user's class, and where messages say that it comes from."""

    cls: type[Any]
    origin: str

    def refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(Problem(cause, remedy, self.origin))


def node_registry(plugins: Sequence[Plugin] = ()) -> Mapping[str, type]:
    """Every node but the standard ones, by ID. Raises `InputError` for a broken plugin."""
    nodes: dict[str, type] = dict(robot_nodes())
    owners = dict.fromkeys([*BUILTIN_NODES, *nodes], "Unlatch")
    for addition in _additions(plugins):
        if not issubclass(addition.cls, Backend | Detector):
            node = _node_class(addition)
            if nodes.get(node.ID) is not node:
                _claim(owners, node.ID, "node", addition)
                nodes[node.ID] = node
    return nodes


def backend_registry(plugins: Sequence[Plugin] = ()) -> Mapping[str, type[Backend]]:
    return _by_name(Backend, (Simulator, Ros2), plugins)


def detector_registry(plugins: Sequence[Plugin] = ()) -> Mapping[str, type[Detector]]:
    from skills.perception.geometric import GeometricDetector
    from skills.perception.learned import LearnedDetector

    return _by_name(Detector, (GeometricDetector, LearnedDetector), plugins)


def _by_name(base: type, ours: Sequence[type[Any]], plugins: Sequence[Plugin]) -> dict[str, Any]:
    classes, kind = {cls.NAME: cls for cls in ours}, base.__name__.lower()
    owners = dict.fromkeys(classes, "Unlatch")
    for addition in _additions(plugins):
        if issubclass(cls := addition.cls, base):
            name = vars(cls).get("NAME")
            if not (name and isinstance(name, str)):
                cause = f"The {kind} {cls.__name__} has no NAME"
                raise addition.refusal(cause, f"Set NAME to what --{kind} should call it.")
            if classes.get(name) is not cls:
                _claim(owners, name, kind, addition)
                classes[name] = cls
    return classes


def choose_detector(name: str, model: str | None = None, plugins: Sequence[Plugin] = ()) -> Detector:
    detectors = detector_registry(plugins)
    if name not in detectors:
        raise InputError(Problem(f"There is no detector '{name}'", suggest(name, detectors)))
    return detectors[name](model)


def choose_backend(name: str, plugins: Sequence[Plugin] = ()) -> Backend:
    backends = backend_registry(plugins)
    if name not in backends:
        raise InputError(Problem(f"There is no backend '{name}'", suggest(name, backends)))
    return backends[name]()


def node_class_of(cls: type) -> type[Node]:
    """The node that runs a user's skill, stop condition or behaviour."""
    if not (isclass(cls) and issubclass(cls, Skill | StopCondition | Behaviour)):
        raise InputError(Problem(f"{cls!r} is not the class of a skill, a stop condition or a node"))
    (addition,) = _classes_in(cls, cls.__module__)
    return _node_class(addition)


def _claim(owners: dict[str, str], name: str, kind: str, addition: _Addition) -> None:
    if name in owners:
        raise addition.refusal(f"{owners[name]} already has a {kind} '{name}'", "Rename yours.")
    owners[name] = addition.origin


def _node_class(addition: _Addition) -> type[Node]:
    cls = addition.cls
    if any(isinstance(member, Field) for member in vars(cls).values()) or (
        issubclass(cls, Skill | StopCondition) and not is_dataclass(cls) and _has_fields(cls)
    ):
        cause = f"{cls.__name__} has parameters but is not a dataclass"
        raise addition.refusal(cause, "Put @dataclass(frozen=True) above it.")
    try:
        return as_node_class(cls) if issubclass(cls, Behaviour) else node_for(cls)
    except Exception as error:
        cause = f"The ports of {cls.__name__} cannot be read: {_describe(error)}"
        raise addition.refusal(cause, "") from error


def _has_fields(cls: type) -> bool:
    annotations = vars(cls).get("__annotations__", {})
    return any(name.islower() and not name.startswith("_") for name in annotations)


def _additions(plugins: Sequence[Plugin]) -> Iterator[_Addition]:
    for entry in _entry_points():
        yield from _classes_in(_load_entry_point(entry), _origin(entry))
    for plugin in plugins:
        if isinstance(plugin, str | Path):
            yield from _classes_in(_load_file(Path(plugin)), str(plugin))
        else:
            yield from _classes_in(plugin, getattr(plugin, "__module__", "plugins"))


def _classes_in(provided: object, origin: str) -> Iterator[_Addition]:
    found = _offered_by(provided) if isinstance(provided, ModuleType) else [provided]
    classes = [cls for cls in found if isclass(cls) and issubclass(cls, _BASES)]
    if not classes:
        raise InputError(Problem("The plugin adds nothing", _WHAT_TO_DEFINE, origin))
    for cls in classes:
        if not isabstract(cls):
            yield _Addition(cls, origin)
        elif cls is provided or not cls.__subclasses__():  # so not a base class, but a slip
            missing = ", ".join(f"{method}()" for method in sorted(cls.__abstractmethods__))
            raise InputError(Problem(f"{cls.__name__} is unfinished", f"Define {missing}.", origin))


def _offered_by(module: ModuleType) -> list[object]:
    """What `__all__` names, or else the public names that the module itself defines."""
    if hasattr(module, "__all__"):
        return [getattr(module, name, None) for name in module.__all__]
    return [
        member
        for name, member in vars(module).items()
        if not name.startswith("_") and getattr(member, "__module__", None) == module.__name__
    ]


@cache
def _entry_points() -> tuple[EntryPoint, ...]:
    return tuple(sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: entry.name))


def _origin(entry: EntryPoint) -> str:
    return f"entry point '{entry.name}' of {entry.dist.name if entry.dist else entry.module}"


def _load_entry_point(entry: EntryPoint) -> object:
    try:
        return entry.load()
    except (Exception, SystemExit) as error:
        cause = f"The plugin cannot be loaded: {_describe(error)}"
        raise InputError(Problem(cause, "Mend or uninstall that package.", _origin(entry))) from error


def _load_file(path: Path) -> ModuleType:
    """Run the file once for each content, under a name that cannot clash with any package's."""
    source, file = read_text(path), str(path.resolve())
    name = "unlatch_plugin_" + hashlib.sha256(f"{file!r}{source!r}".encode()).hexdigest()[:16]
    if name in sys.modules:
        return sys.modules[name]
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = file
    if (folder := str(Path(file).parent)) not in sys.path:
        sys.path.append(folder)  # last, so that its neighbours can be imported but hide nothing
    try:
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    except BaseException as error:
        del sys.modules[name]
        if not isinstance(error, Exception | SystemExit):
            raise
        raise InputError(replace(_import_problem(error, file), file=str(path))) from error
    return module


def _import_problem(error: BaseException, file: str) -> Problem:
    if isinstance(error, SyntaxError) and error.filename == file:
        return Problem(f"The plugin is not valid Python: {error.msg}", line=error.lineno)
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    remedy = ""
    if isinstance(error, ModuleNotFoundError):
        remedy = "Install it in Unlatch's environment."
    elif isinstance(error, SystemExit):
        remedy = 'Put what a script does under `if __name__ == "__main__":`.'
    cause = f"The plugin cannot be loaded: {_describe(error)}"
    return Problem(cause, remedy, line=lines[-1] if lines else None)


def _describe(error: BaseException) -> str:
    return str(error) if isinstance(error, UnlatchError) else f"{type(error).__name__}: {error}"
