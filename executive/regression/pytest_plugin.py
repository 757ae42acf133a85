"""Collects scenario files as pytest tests.

pytest loads this in every project that has Unlatch installed, so it imports nothing heavy until it has
seen a scenario, and takes a YAML file for one only on good evidence.
"""

import re
from pathlib import Path

import pytest

_SUFFIXES = (".yaml", ".yml")
_MAX_SCENARIO_BYTES = 256 * 1024
_MECHANISM = re.compile(rb"""(?:^|\r|^\{\s*|^ {1,4}(?="))["']?mechanism["']?\s*:""", re.MULTILINE)
_KIND_OR_MODEL = re.compile(rb"""\b(kind|urdf)["']?\s*:""")
_ENCODING_BYTES = b"\x00\xef\xbb\xbf\xfe\xff"
"""Without its zeros and its byte-order mark, ASCII reads the same in every UTF."""


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("unlatch_plugins", "Python files with nodes that Unlatch scenarios use", type="paths")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() not in _SUFFIXES or not is_scenario(file_path):
        return None
    from executive.regression.pytest_items import ScenarioFile

    return ScenarioFile.from_parent(parent, path=file_path)


def is_scenario(path: Path) -> bool:
    """Named `*.scenario.yaml`, or with a top-level `mechanism` and a `kind` or a `urdf`."""
    if path.stem.lower().endswith(".scenario"):
        return True
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_SCENARIO_BYTES).translate(None, _ENCODING_BYTES)
    except OSError:
        return False
    return bool(_MECHANISM.search(content) and _KIND_OR_MODEL.search(content))
