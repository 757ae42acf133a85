"""Arrays that are slow to compute, kept between runs under a hash of what they came from."""

import hashlib
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path


def cached_arrays(kind: str, source: bytes, compute: Callable[[], list[NDArray[Any]]]) -> list[NDArray[Any]]:
    """The result of `compute`, which depends on `source` alone. A broken cache only costs time.

    The arrays share one type, and differ in their first dimension only. `kind` names the computation
    and its version.
    """
    path = user_cache_path("unlatch") / kind / f"{hashlib.sha256(source).hexdigest()[:32]}.npz"
    # A damaged archive raises nearly anything, and whatever it is, the answer is to compute afresh.
    with suppress(Exception), zipfile.ZipFile(path) as archive:
        rows, ends = (_read(archive, name) for name in ("rows", "ends"))
        return np.split(rows, ends)[:-1]
    arrays = compute()
    with suppress(OSError):
        _store(path, arrays)
    return arrays


def _read(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    """Reading a member whole has its checksum verified."""
    return np.load(BytesIO(archive.read(f"{name}.npy")))


def _store(path: Path, arrays: list[NDArray[Any]]) -> None:
    """Whole or not at all, since parallel runs compute the same things."""
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = np.concatenate(arrays) if arrays else np.empty(0)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        np.savez(draft, rows=rows, ends=np.cumsum([len(array) for array in arrays], dtype=int))
        draft.replace(path)
