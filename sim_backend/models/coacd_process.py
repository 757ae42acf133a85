"""CoACD in a process of its own, because it can crash or hang on a mesh that is not a clean solid."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

PATIENCE = 60  # s for one solid
REMESH_CELLS = 50


def decompose(
    vertices: np.ndarray, faces: np.ndarray, tolerance: float, *, remesh: bool
) -> list[np.ndarray] | None:
    """The corners of each convex piece, or None if CoACD fails. Remeshing mends a solid but fattens it."""
    with tempfile.TemporaryDirectory() as folder:
        job, result = Path(folder, "job.npz"), Path(folder, "result.npz")
        np.savez(job, vertices=vertices, faces=faces, tolerance=tolerance, remesh=remesh)
        try:
            subprocess.run(
                [sys.executable, "-P", __file__, job, result],
                env=os.environ | {"OMP_NUM_THREADS": "1"},  # runs are parallel already
                cwd=folder,
                capture_output=True,
                timeout=PATIENCE,
                check=True,
            )
            with np.load(result) as pieces:
                return list(pieces.values()) or None
        except (subprocess.SubprocessError, FileNotFoundError):
            return None


def _work(job_file: str, result_file: str) -> None:
    import coacd  # type: ignore[import-untyped, unused-ignore]

    job = np.load(job_file)
    pieces = coacd.run_coacd(
        coacd.Mesh(job["vertices"], job["faces"]),
        threshold=float(job["tolerance"]),
        real_metric=True,
        preprocess_mode="on" if job["remesh"] else "off",
        preprocess_resolution=REMESH_CELLS,
        # A short search: it gives more pieces than the default, but they are as exact.
        resolution=1000,
        mcts_nodes=10,
        mcts_iterations=20,
        mcts_max_depth=2,
        merge=False,
    )
    np.savez(result_file, *(corners for corners, _ in pieces))


if __name__ == "__main__":
    _work(*sys.argv[1:])
