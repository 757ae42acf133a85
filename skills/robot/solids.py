"""The collision shapes of a robot's links, and what is amiss with their meshes."""

from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element

from skills.errors import InputError
from skills.files.mesh_paths import resolve_mesh_paths
from skills.files.shapes import Shape, extent, mesh_scale, read_shapes
from skills.files.urdf_document import copied, spell, summarise
from skills.robot import urdf

_MILLIMETRE = 0.001
_SPECK = 0.003  # m; no part that collides is smaller


def with_meshes_found(link: Element, source: Path) -> tuple[Element, list[str]]:
    """A copy of a link with absolute mesh paths, and what was repaired. `source` is the robot's URDF.

    Raises `InputError` if a collision mesh is missing and no visual one can stand in for it.
    """
    alone = Element("robot")
    alone.append(copied(link))
    if link.find("*/geometry/mesh") is None:
        return alone[0], []
    return alone[0], resolve_mesh_paths(alone, Path(getattr(link, "file", source)))


def collision_shapes(
    robot: Element, source: Path, links: Iterable[str] | None = None
) -> dict[str, list[Shape]]:
    """Of the given links or of all, each in its link's frame."""
    named = urdf.named(robot, "link")
    return {
        name: read_shapes(with_meshes_found(named[name], source)[0], "collision")
        for name in (named if links is None else links)
    }


def check_meshes(robot: Element, source: Path) -> list[str]:
    """Notes on meshes that are missing. Those in metres that are scaled as millimetres are mended."""
    undrawn, redrawn, lost, rescaled = (list[str]() for _ in range(4))
    for name, link in urdf.named(robot, "link").items():
        try:
            found, repairs = with_meshes_found(link, source)
            if _is_scaled_to_a_speck(found):
                rescaled.append(name)
                for mesh in link.findall("*/geometry/mesh"):
                    if mesh_scale(mesh).max() <= _MILLIMETRE:
                        mesh.set("scale", spell(mesh_scale(mesh) / _MILLIMETRE))
        except InputError:  # Only the simulator cannot do without.
            lost.append(name)
            continue
        if repairs:
            is_whole = _mesh_names(found, "collision") == _mesh_names(link, "collision")
            (undrawn if is_whole else redrawn).append(name)
    return [
        *summarise("Left out visual meshes of the robot that are missing", undrawn),
        *summarise("Used the robot's drawn shape where a collision mesh is missing", redrawn),
        *summarise("Cannot keep links clear whose meshes are missing or unreadable", lost),
        *summarise("Took meshes of the robot to be in metres, since their scale leaves a speck", rescaled),
    ]


def _is_scaled_to_a_speck(link: Element) -> bool:
    meshes = link.findall("collision/geometry/mesh")
    if not any(mesh_scale(mesh).max() <= _MILLIMETRE for mesh in meshes):
        return False
    return all(extent(shape.triangles).max() < _SPECK for shape in read_shapes(link, "collision"))


def _mesh_names(link: Element, tag: str) -> list[str]:
    return [Path(mesh.get("filename", "")).name.lower() for mesh in link.findall(f"{tag}/geometry/mesh")]
