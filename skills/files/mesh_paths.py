"""Finding the mesh files that a URDF names, without a ROS installation."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from skills.errors import InputError
from skills.files.urdf_document import problem_at, summarise

FOLDERS_SEARCHED_UPWARDS = 5
MOST_PROBLEMS_SHOWN = 5
_SCHEME = re.compile(r"^\w+://|^\$\(find\s+|(?<=\w)\)(?=/)")


def resolve_mesh_paths(robot: Element, urdf: Path) -> list[str]:
    """Make every mesh path absolute, in place, and say what was repaired.

    A link that lacks a visual mesh is left to be drawn as it collides. One that lacks a collision
    mesh collides as it is drawn. A part that has neither is left out. That is an error if it is the
    link's only part and no other mesh in its folder is found, since the path is then likely to be wrong.
    """
    roots = list(_search_roots(urdf))
    undrawn, redrawn, omitted, problems = [], [], [], []
    folders = {mesh: _folder(_written(mesh)) for mesh in robot.findall("link/*/geometry/mesh")}
    missing = {
        link: (_unresolved(link, "visual", roots), _unresolved(link, "collision", roots))
        for link in robot.findall("link")
    }
    absent = {mesh for kinds in missing.values() for kind in kinds for _, mesh in kind}
    found_folders = {folder for mesh, folder in folders.items() if mesh not in absent}
    for link, (unseen, lost) in missing.items():
        name = link.get("name", "")
        neither = {_written(mesh) for _, mesh in lost}
        if len(link.findall("visual")) > len(unseen):
            neither &= {_written(mesh) for _, mesh in unseen}
        has_other_parts = len(link.findall("*/geometry")) > len(unseen) + len(lost)
        if neither and (has_other_parts or found_folders.issuperset(map(_folder, neither))):
            for holder, mesh in (*unseen, *lost):
                if _written(mesh) in neither:
                    link.remove(holder)
            omitted += sorted(neither)
            unseen, lost = ([each for each in kind if each[0] in link] for kind in (unseen, lost))
        for visual, _ in unseen:
            link.remove(visual)
            undrawn.append(name)
        if unseen and not lost and link.find("collision") is not None:
            remove_visuals(link)  # its collision shape shows it better than what is left
        if lost and link.find("visual") is not None:
            for collision, _ in lost:
                link.remove(collision)
            collide_as_drawn(link)
            redrawn.append(name)
            continue
        for _, mesh in lost:
            cause = f"The collision mesh '{mesh.get('filename', '')}' of link '{name}' was not found"
            remedy = "Keep the URDF in its package's folder, or add the package to ROS_PACKAGE_PATH."
            problems.append(problem_at(mesh, cause, remedy))
    if problems:
        raise InputError(*problems[:MOST_PROBLEMS_SHOWN])
    return [
        *summarise("Left out visual meshes that are missing", undrawn),
        *summarise("Used the drawn shape where a collision mesh is missing", redrawn),
        *summarise("Left out parts whose mesh is missing", omitted),
    ]


def _folder(filename: str) -> str:
    return filename.replace("\\", "/").rpartition("/")[0]


def _written(mesh: Element) -> str:
    return mesh.get("filename", "")


def remove_visuals(link: Element) -> None:
    for visual in link.findall("visual"):
        link.remove(visual)


def collide_as_drawn(link: Element) -> None:
    """Add a collision element for each visual one."""
    for visual in link.findall("visual"):
        collision = Element("collision")
        collision.extend(child for child in visual if child.tag in ("origin", "geometry"))
        link.append(collision)


def _unresolved(link: Element, tag: str, roots: Sequence[Path]) -> list[tuple[Element, Element]]:
    """Rewrite the paths that can be found; give each other mesh with the element that holds it."""
    missing = []
    for holder in link.findall(tag):
        mesh = holder.find("geometry/mesh")
        if mesh is None:
            continue
        if path := _find(mesh.get("filename", ""), roots):
            mesh.set("filename", str(path))
        else:
            missing.append((holder, mesh))
    return missing


def _search_roots(urdf: Path) -> Iterator[Path]:
    yield from urdf.resolve().parents[:FOLDERS_SEARCHED_UPWARDS]
    for variable, below in (("ROS_PACKAGE_PATH", ""), ("AMENT_PREFIX_PATH", "share")):
        yield from (Path(entry, below) for entry in os.environ.get(variable, "").split(os.pathsep) if entry)


def _find(filename: str, roots: Sequence[Path]) -> Path | None:
    """The longest tail of the path that exists below a root, which forgives renamed folders."""
    written = _SCHEME.sub("", filename.strip().replace("\\", "/"))
    for spelling in dict.fromkeys((written, unquote(written))):
        parts = Path(spelling).parts
        for lookup in (Path.joinpath, _join_ignoring_case):
            for start in range(len(parts)):
                # A bare file name found far from the model is likelier to be some other file.
                for root in roots if start < len(parts) - 1 else roots[:2]:
                    # Unlike Path.is_file, this is false for names that are too long or not ours to read.
                    if os.path.isfile(path := lookup(root, *parts[start:])):  # noqa: PTH113
                        return path.absolute()
    return None


def _join_ignoring_case(folder: Path, *parts: str) -> Path:
    """Models made on Windows often spell `.STL` one way in the URDF and another on disk."""
    for part in parts:
        try:
            matches = sorted(entry for entry in folder.iterdir() if entry.name.lower() == part.lower())
        except OSError:
            matches = []
        folder = matches[0] if matches else folder / part
    return folder
