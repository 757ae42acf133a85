"""Arrays that are slow to compute, kept between runs under a hash of what they came from."""

import hashlib
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from skills.robot.geometry import Array

VERSION = 1
"""Raise this whenever a cached computation changes its result."""


def cached_arrays(kind: str, source: bytes, compute: Callable[[], list[Array]]) -> list[Array]:
    """The result of `compute`, which depends on `source` alone. A broken cache only costs time."""
    name = f"{kind}-{hashlib.sha256(source).hexdigest()[:32]}.npz"
    path = user_cache_path("unlatch") / f"meshes-v{VERSION}" / name
    with suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile), np.load(path) as stored:
        return np.split(stored["rows"], stored["ends"])[:-1]
    arrays = compute()
    with suppress(OSError):
        _store(path, arrays)
    return arrays


def _store(path: Path, arrays: list[Array]) -> None:
    """Whole or not at all, since parallel runs prepare the same model."""
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = np.concatenate(arrays) if arrays else np.empty(0)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        np.savez(draft, rows=rows, ends=np.cumsum([len(array) for array in arrays], dtype=int))
        draft.replace(path)
