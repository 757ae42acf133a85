"""Suggestions for a name that may be a slip, or may be something that we simply do not have."""

from difflib import get_close_matches
from functools import lru_cache

_SLIP_SIMILARITY = 0.8
_MAX_CANDIDATES = 500
"""Beyond this, comparing with each would make a report slow."""


@lru_cache(maxsize=256)
def near_name(name: str, valid_names: tuple[str, ...]) -> str:
    """A remedy if a valid name is close or starts the same; else nothing, where a guess would mislead."""
    if len(valid_names) > _MAX_CANDIDATES:
        return ""
    by_folded = {valid.casefold(): valid for valid in valid_names}
    folded = name.casefold()
    nearest = get_close_matches(folded, by_folded, n=1, cutoff=_SLIP_SIMILARITY)
    nearest = nearest or [valid for valid in by_folded if sorted(valid) == sorted(folded)]  # letters swapped
    nearest = nearest or [valid for valid in by_folded if len(folded) > 3 and valid.startswith(folded)]
    return f"Did you mean '{by_folded[nearest[0]]}'?" if nearest else ""
