"""Any value of a user's, as something that JSON and MessagePack can hold."""

import math
from typing import Any

from behaviours.ports import as_text

_LONGEST_TEXT = 2000
_LARGEST_INTEGER = 2**53  # beyond which a browser would round it


def plain_value(value: Any) -> bool | int | float | str | None:
    """Numbers stay numbers. All else becomes text, so that a later change to it cannot alter the record."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if isinstance(value, int) and abs(value) < _LARGEST_INTEGER:
        return int(value)
    try:
        text = as_text(value)
    except Exception:
        text = f"<{type(value).__name__}>"
    return text[:_LONGEST_TEXT].encode(errors="replace").decode()
