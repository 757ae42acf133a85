"""Repairs to the meshes that a URDF names: those that cannot be used, and those that lie on their side."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from sim_backend.models.progress import counted
from skills.errors import InputError
from skills.files.mesh_files import EmptyMeshError, read_mesh
from skills.files.mesh_paths import remove_visuals
from skills.files.shapes import mesh_scale
from skills.files.urdf_document import error_at, origin_of, rpy_from_rotation, spell, summarise

MOST_TRIANGLES = 10_000_000
"""In all of a model's visual and collision meshes."""
_Z_UP = re.compile(rb"<up_axis>\s*Z_UP")
_ASSET_BYTES = 2**16
_Z_TO_Y = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])


def drop_unusable_meshes(links: dict[str, Element]) -> list[str]:
    """Leave out meshes with no faces, and damaged ones that are only drawn. Paths must have been resolved."""
    users = [(link, holder, mesh) for link in links.values() for holder, mesh in _meshes(link)]
    sizes: dict[Path, int] = {}
    errors: dict[Path, InputError] = {}
    for path in counted(list(dict.fromkeys(_path(mesh) for _, _, mesh in users)), "Reading meshes"):
        try:
            sizes[path] = sum(map(len, read_mesh(path)))
        except InputError as error:
            errors[path] = error

    has_shape = any(_has_shape(link, errors) for link in links.values())
    empty, undrawn, total = [], [], 0
    for link, holder, mesh in users:
        if (total := total + sizes.get(_path(mesh), 0)) > MOST_TRIANGLES:
            cause = f"The model's meshes have more than the limit of {MOST_TRIANGLES:,} triangles"
            raise error_at(mesh, cause, "Simplify them, or leave out furniture that is far from the door.")
        if (failure := errors.get(_path(mesh))) is None or holder not in link:
            continue
        if holder.tag == "visual" and _collides_as_written(link, errors):
            remove_visuals(link)
            undrawn.append(link.get("name", ""))
        elif isinstance(failure, EmptyMeshError) and has_shape:
            link.remove(holder)
            empty.append(_path(mesh).name)
        else:
            raise failure
    return [
        *summarise("Left out visual meshes that cannot be read", undrawn),
        *summarise("Left out meshes that have no faces", empty),
    ]


def turn_collada_to_y_up(links: dict[str, Element]) -> list[str]:
    """Turn Z-up Collada meshes as Assimp does, which models made for Isaac Gym count on."""
    holders = [(holder, mesh) for link in links.values() for holder, mesh in _meshes(link) if _is_z_up(mesh)]
    for holder, _ in holders:
        pose = origin_of(holder)
        for origin in holder.findall("origin"):  # replaced, since a visual may share it with a collision
            holder.remove(origin)
        rpy = rpy_from_rotation(pose.rotation @ _Z_TO_Y)
        holder.append(Element("origin", xyz=spell(pose.position), rpy=spell(rpy)))
    for mesh in {mesh for _, mesh in holders}:
        mesh.set("scale", spell(mesh_scale(mesh)[[0, 2, 1]]))
    names = (_path(mesh).name for _, mesh in holders)
    return summarise("Turned Z-up Collada meshes to Y-up, since only then is there a handle", names)


def _meshes(link: Element) -> list[tuple[Element, Element]]:
    holders = (holder for tag in ("visual", "collision") for holder in link.findall(tag))
    return [(holder, mesh) for holder in holders for mesh in holder.findall("geometry/mesh")[:1]]


def _path(mesh: Element) -> Path:
    return Path(mesh.get("filename", ""))


def _collides_as_written(link: Element, errors: dict[Path, InputError]) -> bool:
    meshes = link.findall("collision/geometry/mesh")
    return link.find("collision") is not None and not any(_path(mesh) in errors for mesh in meshes)


def _has_shape(link: Element, errors: dict[Path, InputError]) -> bool:
    return any(shape.tag != "mesh" or _path(shape) not in errors for shape in link.findall("*/geometry/*"))


def _is_z_up(mesh: Element) -> bool:
    if _path(mesh).suffix.lower() != ".dae":
        return False
    with _path(mesh).open("rb") as file:
        return bool(_Z_UP.search(file.read(_ASSET_BYTES).replace(b"\0", b"")))  # also as UTF-16
