"""CoACD in a process of its own, because it can crash or hang on a mesh that is not a clean solid."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

PATIENCE = 12  # s of processor time, so that a busy machine gives the same pieces
LONGEST_WAIT = 120  # s
# Run as a script, this file's neighbours would hide modules of the same names.
_START = "import runpy, sys; sys.argv.pop(0); runpy.run_path(sys.argv[0], run_name='__main__')"


def decompose(vertices: np.ndarray, faces: np.ndarray, tolerance: float) -> list[np.ndarray] | None:
    """The corners of each convex piece, or None if CoACD fails."""
    with tempfile.TemporaryDirectory() as folder:
        job, result = Path(folder, "job.npz"), Path(folder, "result.npz")
        np.savez(job, vertices=vertices, faces=faces, tolerance=tolerance)
        try:
            subprocess.run(
                [sys.executable, "-c", _START, __file__, job, result],
                env=os.environ | {"OMP_NUM_THREADS": "1"},  # runs are parallel already
                cwd=folder,
                capture_output=True,
                timeout=LONGEST_WAIT if sys.platform != "win32" else PATIENCE,
                check=True,
            )
            with np.load(result) as pieces:
                return list(pieces.values()) or None
        except (subprocess.SubprocessError, FileNotFoundError):
            return None


def _work(job_file: str, result_file: str) -> None:
    import coacd  # type: ignore[import-untyped, unused-ignore]

    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE, PATIENCE))
    job = np.load(job_file)
    pieces = coacd.run_coacd(
        coacd.Mesh(job["vertices"], job["faces"]),
        threshold=float(job["tolerance"]),
        real_metric=True,
        preprocess_mode="off",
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
