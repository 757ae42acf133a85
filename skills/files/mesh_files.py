"""Mesh files in and out. A mesh is an array of triangles, of shape (count, 3 corners, 3)."""

import hashlib
import io
import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from skills.errors import InputError, Problem
from skills.files.cache import cached_arrays
from skills.files.text import read_text
from skills.robot.geometry import Array

LARGEST_MESH = 128 * 2**20  # bytes

_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
_SMALL_MESH = 2**17  # bytes
_STL_HEADER = 84  # bytes
_LFS_POINTER = b"version https://git-lfs"
_FARTHEST = 1e9
_EXPORT_AGAIN = "Export it again as OBJ, STL or Collada."
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_DECIMAL_COMMA = re.compile(r"^\s*(v|vertex)\s[^\n#]*\d,\d", re.MULTILINE | re.IGNORECASE)
_OBJ_STATEMENT = re.compile(r"^[ \t]*([vfog]|usemtl)[ \t]+([^#\n]*)", re.MULTILINE)


class EmptyMeshError(InputError):
    """A mesh file that is sound, but has no faces."""


def read_mesh(path: Path) -> list[Array]:
    """The objects in an OBJ, STL, Collada, PLY or glTF file, in metres."""
    try:
        if (size := path.stat().st_size) > LARGEST_MESH:
            cause = f"The mesh has {size / 2**20:,.0f} MiB, and the limit is {LARGEST_MESH // 2**20} MiB"
            raise InputError(Problem(cause, "Simplify it, as with Blender's Decimate modifier.", str(path)))
        content = path.read_bytes()
    except OSError as error:
        raise InputError(Problem(f"The mesh cannot be read: {error.strerror}", "", str(path))) from None
    if content.startswith(_LFS_POINTER):
        raise InputError(Problem("This is a Git LFS pointer, not a mesh", "Run: git lfs pull", str(path)))
    return (_remembered if len(content) < _SMALL_MESH else _cached)(path, content)


def _cached(path: Path, content: bytes) -> list[Array]:
    return cached_arrays("mesh-v2", path.suffix.encode() + content, lambda: _parse(path, content))


_remembered = lru_cache(maxsize=1024)(_cached)  # loading a model asks for each of its meshes several times


def _parse(path: Path, content: bytes) -> list[Array]:
    import trimesh

    file_type = path.suffix.lower().lstrip(".")
    try:
        scene = trimesh.load_scene(
            io.BytesIO(_normalised(path, file_type, content)),
            file_type=file_type,
            resolver=trimesh.resolvers.FilePathResolver(str(path)),
            process=False,  # which would drop the faces of a vertex that is NaN, and say nothing
            skip_materials=True,
            split_objects=True,
            group_material=False,
            ignore_broken=True,
        )
        with np.errstate(all="ignore"):
            meshes = [mesh for mesh in scene.dump() if isinstance(mesh, trimesh.Trimesh) and len(mesh.faces)]
        objects = [np.array(mesh.triangles) * _metres_per_unit(mesh.units) for mesh in meshes]
    except InputError:
        raise
    except Exception as error:  # each of trimesh's parsers fails in its own way
        raise InputError(Problem(f"The mesh cannot be read: {error}", _EXPORT_AGAIN, str(path))) from None
    if not objects:
        raise EmptyMeshError(Problem("The mesh has no faces", _EXPORT_AGAIN, str(path)))
    if not all((np.abs(triangles) < _FARTHEST).all() for triangles in objects):
        raise InputError(Problem("The mesh has a vertex that is NaN or infinite", _EXPORT_AGAIN, str(path)))
    if file_type in ("gltf", "glb"):  # Y is up by that format's definition
        return [triangles[..., [0, 2, 1]] * [1, -1, 1] for triangles in objects]
    return objects


def _normalised(path: Path, file_type: str, content: bytes) -> bytes:
    """The file as trimesh reads it rightly. Raises `ValueError` for damage that it would pass over."""
    if file_type == "stl" and (binary := _binary_stl(content)) is not None:
        return binary
    if file_type == "ply":
        return _plain_ply(content)
    if file_type not in ("stl", "obj", "dae"):
        return content
    text = read_text(path, LARGEST_MESH)
    if file_type == "dae":
        return _DECLARATION.sub("", text).encode()
    if _DECIMAL_COMMA.search(text):
        raise ValueError("its numbers have decimal commas")
    return (_plain_obj(text) if file_type == "obj" else _plain_stl(text)).encode("ascii", "replace")


def _binary_stl(content: bytes) -> bytes | None:
    """Without what follows its triangles, or None if it is text. Either kind may begin with "solid"."""
    count = int.from_bytes(content[_STL_HEADER - 4 : _STL_HEADER], "little")
    size = _STL_HEADER + count * _STL_TRIANGLE.itemsize
    is_text = b"\0" not in content[:4096] or b"facet" in content[:4096].replace(b"\0", b"").lower()
    if size != len(content) and is_text:
        return None
    if size > len(content) or (not count and any(content[size:])):
        held = max(len(content) - _STL_HEADER, 0) // _STL_TRIANGLE.itemsize
        raise ValueError(f"it is truncated, or no STL: it announces {count:,} triangles and holds {held:,}")
    return content[:size]


def _plain_ply(content: bytes) -> bytes:
    """Without the comments in its header, which may be in any encoding."""
    header, end, body = content.partition(b"end_header")
    lines = [line for line in header.splitlines() if not line.startswith((b"comment", b"obj_info"))]
    if b"ascii" in b"".join(lines[:2]):
        rows = [row for row in body.splitlines() if row.strip()]
        if len(rows) < sum(int(line.split()[2]) for line in lines if line.startswith(b"element")):
            raise ValueError("it is truncated")
        body = b"\n".join([b"", *rows, b""])
    return b"\n".join([*lines, end + body])


def _plain_stl(text: str) -> str:
    """Without the names of its solids, in which trimesh would find keywords."""
    text = re.sub(r"^\s*(solid|endsolid)\b.*", r"\1", text.lower(), flags=re.MULTILINE)
    if text.strip() and not text.lstrip().startswith("solid"):
        raise ValueError("it is no STL")
    if text.count("endsolid") * 2 < text.count("solid"):
        raise ValueError("it is truncated before its 'endsolid'")
    return text


def _plain_obj(text: str) -> str:
    """Its vertices, faces and groups alone, with every index counted from the start."""
    lines, vertices, highest = [], 0, 0
    for keyword, rest in _OBJ_STATEMENT.findall(text.replace("\\\n", " ")):
        words = rest.split()
        if keyword in ("v", "f") and len(words) < 3:
            raise ValueError(f"it is truncated or damaged at '{keyword} {rest[:40]}'")
        if keyword == "v":
            vertices += 1
            words = [repr(float(word)) for word in words[:3]]
        elif keyword == "f":
            indices = [int(word.partition("/")[0]) for word in words]
            highest = max(highest, *indices)
            if 0 in indices or min(indices) < -vertices:
                raise ValueError(f"a face has the vertex {min(indices)}, which does not exist")
            words = [str(index if index > 0 else vertices + 1 + index) for index in indices]
        lines.append(" ".join([keyword, *words]))
    if highest > vertices:
        raise ValueError(f"a face has the vertex {highest}, which does not exist")
    return "\n".join(lines) + "\n"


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
