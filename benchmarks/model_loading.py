"""Times `unlatch inspect -o`, from an empty cache, on a cabinet that is built as PartNet-Mobility's are.

    python benchmarks/model_loading.py [--parts 48] [--keep FOLDER]

It is Y-up, with four doors. Each has a bowed handle, a panelled slab and dozens of concave mouldings, every
part in an OBJ of its own. A third are two-sided and a third have holes. One file is absent and one is empty.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import trimesh

DOORS = 4
WIDTH, HEIGHT = 0.45, 0.9  # m


def bow(length: float, rise: float, radius: float, segments: int = 48) -> trimesh.Trimesh:
    """A tube along y that stands on z = 0 with both ends."""
    along, around = np.meshgrid(np.linspace(0, np.pi, segments), np.arange(16) * np.pi / 8, indexing="ij")
    swell = radius * np.cos(around)
    y, z = (length / 2 + swell) * np.cos(along), (rise + swell) * np.sin(along)
    vertices = np.stack([radius * np.sin(around), y, z], axis=-1).reshape(-1, 3)
    ring = np.arange(len(vertices)).reshape(segments, 16)
    a, b, c, d = ring[:-1], ring[1:], np.roll(ring[1:], -1, axis=1), np.roll(ring[:-1], -1, axis=1)
    faces = np.concatenate([np.stack(corners, axis=-1).reshape(-1, 3) for corners in ((a, b, c), (a, c, d))])
    return trimesh.Trimesh(vertices, faces)


def panelled_slab() -> trimesh.Trimesh:
    """With a grid of sunken panels in its face."""
    slab = trimesh.creation.box(bounds=[[0, 0, -0.02], [WIDTH, HEIGHT, 0]])
    for _ in range(5):
        slab = slab.subdivide()
    x, y, z = slab.vertices.T.copy()
    sunken = (
        (z == 0) & (np.sin(3 * np.pi * x / WIDTH) ** 2 > 0.4) & (np.sin(5 * np.pi * y / HEIGHT) ** 2 > 0.4)
    )
    slab.vertices[sunken, 2] = -0.008
    return slab


def door_parts(count: int, generator: np.random.Generator) -> list[trimesh.Trimesh]:
    parts = [panelled_slab(), bow(0.16, 0.045, 0.006).apply_translation([WIDTH - 0.05, HEIGHT / 2, 0])]
    for index in range(count - 2):
        moulding = trimesh.creation.torus(generator.uniform(0.02, 0.06), 0.004, 32, 12)
        moulding.apply_translation([*generator.uniform(0.07, [WIDTH - 0.07, HEIGHT - 0.07]), 0])
        faces = [moulding.faces, np.vstack([moulding.faces, moulding.faces[:, ::-1]]), moulding.faces[20:]]
        parts.append(trimesh.Trimesh(moulding.vertices, faces[index % 3], process=False))
    return parts


def build(folder: Path, parts: int) -> Path:
    generator = np.random.default_rng(0)
    (folder / "textured_objs").mkdir(parents=True, exist_ok=True)
    (folder / "textured_objs/empty.obj").write_text("mtllib empty.mtl\nv 0 0 0\n")

    def link(name: str, meshes: list[trimesh.Trimesh]) -> str:
        files = [f"{name}-{index}.obj" for index in range(len(meshes))]
        for file, mesh in zip(files, meshes, strict=True):
            mesh.export(folder / "textured_objs" / file)
        shapes = "".join(
            f'<{tag}><geometry><mesh filename="textured_objs/{file}"/></geometry></{tag}>\n'
            for tag in ("visual", "collision")
            for file in (*files, "empty.obj", "absent.obj")
        )
        return f'<link name="{name}">\n{shapes}</link>\n'

    carcass = trimesh.creation.box(bounds=[[0, 0, -0.45], [DOORS * WIDTH, HEIGHT + 0.4, -0.025]])
    text = link("base", [carcass])
    for door in range(DOORS):
        text += link(f"link_{door}", door_parts(parts, generator))
        text += (
            f'<joint name="joint_{door}" type="revolute"><parent link="base"/><child link="link_{door}"/>'
            f'<origin xyz="{door * WIDTH} 0.4 0"/><axis xyz="0 -1 0"/><limit upper="1.57"/></joint>\n'
        )
    (folder / "mobility.urdf").write_text(f'<robot name="cabinet">\n{text}</robot>\n')
    return folder / "mobility.urdf"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--parts", type=int, default=48, help="on each door")
    parser.add_argument("--keep", type=Path, help="build the model here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        model = build(options.keep or Path(scratch), options.parts)
        command = [sys.executable, "-m", "executive.cli", "inspect", model, "--force", "-o"]
        used = 0.0
        for cache in ("empty", "filled"):
            start = time.monotonic()
            environment = os.environ | {"XDG_CACHE_HOME": f"{scratch}/cache"}
            subprocess.run([*command, model.with_suffix(".yaml")], env=environment, check=True)
            before, used = used, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            print(f"{cache} cache: {used - before:.1f} s of CPU, {time.monotonic() - start:.1f} s in all")


if __name__ == "__main__":
    main()
