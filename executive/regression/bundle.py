"""The files that a scenario names, in a form that needs nothing else from this machine."""

import hashlib
import json
import tempfile
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import indent, tostring

from executive.regression.worker import Job
from executive.scenario.spec import Scenario
from sim_backend.spec import UrdfMechanism
from skills.files.conforming import is_path
from skills.files.mesh_paths import resolve_mesh_paths
from skills.files.urdf_document import read_urdf
from skills.robot.description import load_description
from trees.document import read_document

_TREE, _ROBOT, _MECHANISM = "tree.xml", "robot.yaml", "mechanism"


@dataclass(frozen=True)
class Sources:
    """What decides a bundle's contents; most cases of a sweep share these."""

    tree: str
    robot: str | None
    models: tuple[Path, ...]
    plugins: tuple[Path, ...]

    @classmethod
    def of(cls, job: Job) -> "Sources":
        scenario = job.scenario
        return cls(scenario.tree, scenario.robot.model, _models(scenario), job.plugins)


@dataclass
class Bundle:
    files: dict[str, bytes] = field(default_factory=dict)
    """By relative path."""

    @classmethod
    def pack(cls, sources: Sources) -> "Bundle":
        bundle = cls({_TREE: read_document(sources.tree).merged_xml().encode()})
        if sources.robot and is_path(sources.robot):
            bundle._add_robot(sources.robot)
        for index, model in enumerate(sources.models):
            bundle._add_urdf(model, f"{_MECHANISM}{index}")
        for index, plugin in enumerate(sources.plugins):
            bundle.files[_plugin_path(index, plugin)] = plugin.read_bytes()
        return bundle

    @cached_property
    def digest(self) -> str:
        digests = {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}
        return hashlib.sha256(json.dumps(digests).encode()).hexdigest()

    def unpack(self, job: Job, root: Path) -> Job:
        """The job, pointed at copies of its files under `root`."""
        folder = root / self.digest
        if not folder.exists():
            staging = Path(tempfile.mkdtemp(dir=root))
            for name, content in self.files.items():
                (staging / name).parent.mkdir(parents=True, exist_ok=True)
                (staging / name).write_bytes(content)
            staging.rename(folder)
        scenario = job.scenario
        moved: dict[str, Any] = {"tree": str(folder / _TREE)}
        if _ROBOT in self.files:
            moved["robot"] = scenario.robot.model_copy(update={"model": str(folder / _ROBOT)})
        copies = {
            urdf: folder / f"{_MECHANISM}{index}" / urdf.name for index, urdf in enumerate(_models(scenario))
        }
        specs = {
            name: spec.model_copy(update={"urdf": copies[spec.urdf]})
            if isinstance(spec, UrdfMechanism)
            else spec
            for name, spec in scenario.simulated.items()
        }
        moved |= {"mechanism": specs.pop(None, None), "mechanisms": specs}
        plugins = tuple(folder / _plugin_path(index, plugin) for index, plugin in enumerate(job.plugins))
        return replace(job, scenario=scenario.model_copy(update=moved), plugins=plugins)

    def _add_robot(self, source: str) -> None:
        description = load_description(source)
        values = description.model_dump(mode="json", exclude_unset=True)
        values["urdf"] = self._add_urdf(description.urdf, "robot")
        for kind, tool in description.tools.items():
            if tool.urdf:
                values["tools"][kind]["urdf"] = self._add_urdf(tool.urdf, kind)
        self.files[_ROBOT] = json.dumps(values, ensure_ascii=False).encode()

    def _add_urdf(self, path: Path, folder: str) -> str:
        robot = read_urdf(path)
        resolve_mesh_paths(robot, path)
        copies: dict[Path, str] = {}
        for mesh in robot.iterfind("link/*/geometry/mesh"):
            original = Path(mesh.attrib["filename"])
            if original not in copies:
                copies[original] = f"meshes/{len(copies)}/{original.name}"
                self.files[f"{folder}/{copies[original]}"] = original.read_bytes()
            mesh.set("filename", copies[original])
        indent(robot)  # PyBullet misreads very long lines.
        self.files[f"{folder}/{path.name}"] = tostring(robot, encoding="utf-8")
        return f"{folder}/{path.name}"


def _models(scenario: Scenario) -> tuple[Path, ...]:
    specs = scenario.simulated.values()
    return tuple(dict.fromkeys(spec.urdf for spec in specs if isinstance(spec, UrdfMechanism)))


def _plugin_path(index: int, plugin: Path) -> str:
    return f"plugins/{index}/{plugin.name}"
