"""The nodes and backends that a run may use."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from behaviours.catalogue import robot_nodes
from executive.backends import BACKENDS, Backend


def node_registry(plugins: Sequence[Path] = ()) -> Mapping[str, type]:
    return robot_nodes()


def backend_registry(plugins: Sequence[Path] = ()) -> Mapping[str, type[Backend]]:
    return BACKENDS
