"""Collects scenario files as pytest tests.

pytest loads this in every project where Unlatch is installed. So it imports none of Unlatch's packages
until it has seen a scenario, and takes a YAML file for one only on good evidence.
"""

import re
from difflib import get_close_matches
from pathlib import Path

import pytest

from unlatch_entry.clashes import require_own_packages

KINDS = ("cabinet_door", "drawer", "flap", "sliding_door", "room_door")

_SUFFIXES = (".yaml", ".yml")
_MAX_SCENARIO_BYTES = 256 * 1024
_MECHANISM = re.compile(rb"""(?:^|\r|^\{\s*|^ {1,4}(?="))["']?mechanisms?["']?\s*:""", re.MULTILINE)
_KIND = re.compile(rb"""\bkind["']?\s*:\s*["']?([\w-]+)""")
_MODEL = re.compile(rb"""\burdf["']?\s*:""")
_ENCODING_BYTES = b"\x00\xef\xbb\xbf\xfe\xff"
"""Without its zeros and its byte-order mark, ASCII reads the same in every UTF."""

# pytest 6, which Ubuntu 22.04 has, would refuse these hooks and with them the whole session.
if getattr(pytest, "version_tuple", (6,))[0] >= 7:

    def pytest_addoption(parser: pytest.Parser) -> None:
        parser.addini("unlatch_plugins", "Python files with nodes that Unlatch scenarios use", type="paths")

    def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
        if file_path.suffix.lower() not in _SUFFIXES or not is_scenario(file_path):
            return None
        try:
            require_own_packages()
        except ImportError as error:
            unusable = _Unusable.from_parent(parent, path=file_path)
            unusable.cause = str(error)
            return unusable
        from executive.regression.pytest_items import ScenarioFile

        return ScenarioFile.from_parent(parent, path=file_path)


class _Unusable(pytest.File):
    cause = ""

    def collect(self) -> list[pytest.Item]:
        raise self.CollectError(self.cause)


def is_scenario(path: Path) -> bool:
    """Named `*.scenario.yaml`, or with a top-level `mechanism` and a `urdf` or a `kind` like one of ours."""
    if path.stem.lower().endswith(".scenario"):
        return True
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_SCENARIO_BYTES).translate(None, _ENCODING_BYTES)
    except OSError:
        return False
    if not _MECHANISM.search(content):
        return False
    kinds = (kind.decode().lower() for kind in _KIND.findall(content))
    return bool(_MODEL.search(content)) or any(get_close_matches(kind, KINDS, cutoff=0.7) for kind in kinds)
