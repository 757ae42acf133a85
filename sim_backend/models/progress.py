"""Tells a waiting user how far the loading of a large model has come."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

Item = TypeVar("Item")

QUIET_FOR = 2.0  # s


def counted(items: Sequence[Item], doing: str) -> Iterator[Item]:
    """The items, with a line on standard error every few seconds. Quick work prints nothing."""
    last = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - last > QUIET_FOR:
            with suppress(OSError, ValueError):
                print(f"{doing}: {done} of {len(items)}", file=sys.stderr, flush=True)
            last = time.monotonic()
        yield item
