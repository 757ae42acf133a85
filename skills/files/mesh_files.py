"""Mesh files in and out. A mesh is an array of triangles, of shape (count, 3 corners, 3)."""

import hashlib
import io
from pathlib import Path

import numpy as np

from skills.errors import InputError, Problem
from skills.files.cache import cached_arrays
from skills.robot.geometry import Array

_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
_LFS_POINTER = b"version https://git-lfs"


def read_mesh(path: Path) -> list[Array]:
    """The objects in an OBJ, STL, Collada, PLY or glTF file, in metres."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(Problem(f"The mesh cannot be read: {error.strerror}", "", str(path))) from None
    if content.startswith(_LFS_POINTER):
        raise InputError(Problem("This is a Git LFS pointer, not a mesh", "Run: git lfs pull", str(path)))
    return cached_arrays("mesh-v1", path.suffix.encode() + content, lambda: _parse(path, content))


def _parse(path: Path, content: bytes) -> list[Array]:
    import trimesh

    remedy = "Export it again as OBJ, STL or Collada."
    file_type = path.suffix.lower().lstrip(".")
    if file_type == "obj":
        content = content.decode("utf-8-sig", errors="replace").encode()
    try:
        scene = trimesh.load_scene(
            io.BytesIO(content),
            file_type=file_type,
            resolver=trimesh.resolvers.FilePathResolver(str(path)),
            skip_materials=True,
            split_objects=True,
            group_material=False,
            ignore_broken=True,
        )
        meshes = [mesh for mesh in scene.dump() if isinstance(mesh, trimesh.Trimesh) and len(mesh.faces)]
        objects = [np.array(mesh.triangles) * _metres_per_unit(mesh.units) for mesh in meshes]
    except Exception as error:  # each of trimesh's parsers fails in its own way
        raise InputError(Problem(f"The mesh cannot be read: {error}", remedy, str(path))) from None
    if not objects or not all(np.isfinite(triangles).all() for triangles in objects):
        raise InputError(Problem("The mesh has no usable triangles", remedy, str(path)))
    if file_type in ("gltf", "glb"):  # Y is up by that format's definition
        return [triangles[..., [0, 2, 1]] * [1, -1, 1] for triangles in objects]
    return objects


def _metres_per_unit(units: str | None) -> float:
    from trimesh.units import unit_conversion

    return unit_conversion(units, "meters") if units else 1.0


def area_vectors(triangles: Array) -> Array:
    """Each triangle's normal, as long as the triangle is large."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def write_stl(triangles: Array, folder: Path) -> Path:
    records = np.zeros(len(triangles), _STL_TRIANGLE)
    normals = area_vectors(triangles)
    records["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True).clip(min=1e-30)
    records["corners"] = triangles
    content = bytes(80) + len(triangles).to_bytes(4, "little") + records.tobytes()
    return write_named_by_content(content, folder, ".stl")


def write_named_by_content(content: bytes, folder: Path, suffix: str) -> Path:
    """PyBullet remembers files by name, and would not notice that one had changed."""
    path = folder / (hashlib.sha256(content).hexdigest()[:16] + suffix)
    path.write_bytes(content)
    return path
