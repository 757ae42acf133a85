"""On the oldest Python, this finds what the core's tests never load."""

from importlib import import_module
from pkgutil import walk_packages

import pytest

from unlatch_entry.clashes import PACKAGES

NEEDS_AN_EXTRA = "executive.regression.cluster"


@pytest.mark.parametrize("package", PACKAGES)
def test_every_module_imports_without_ros(package):
    names = [module.name for module in walk_packages(import_module(package).__path__, f"{package}.")]
    assert names and all(import_module(name) for name in names if name != NEEDS_AN_EXTRA)
