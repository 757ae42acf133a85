"""The pytest plugin under the name that an editable install of version 0.1 still asks for."""

from unlatch_entry.pytest_plugin import is_scenario, pytest_addoption, pytest_collect_file

__all__ = ["is_scenario", "pytest_addoption", "pytest_collect_file"]
