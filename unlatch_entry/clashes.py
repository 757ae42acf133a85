"""Tells when a user's module hides one of Unlatch's packages."""

import sys
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("executive", "trees", "behaviours", "skills", "sim_backend", "hw_backend")


def require_own_packages() -> None:
    """Raises `ImportError` with the user's file and the remedy. It runs none of the user's code."""
    home = Path(__file__).parents[1]
    for name in PACKAGES:
        found = _place_of(name)
        if found is not None and found.resolve() != (home / name).resolve():
            other = f"my_{name}{found.suffix}"
            raise ImportError(f"{found} hides Unlatch's own package '{name}': rename it, say to {other}.")


def _place_of(name: str) -> Path | None:
    """The file, or a package's folder, that `import name` gives."""
    try:
        spec = find_spec(name)
    except ValueError:  # It is in `sys.modules` with no spec: made by hand, as by a mock.
        file = getattr(sys.modules[name], "__file__", None)
        return Path(file) if isinstance(file, str) else None
    if spec is None:
        return None
    places = [*(spec.submodule_search_locations or ()), spec.origin]
    return Path(places[0]) if places[0] else None
