"""Units of length, as the headers of tracks name them."""

import re

METRES_PER_UNIT = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "um": 1e-6, "in": 0.0254, "ft": 0.3048}

_SPELLINGS = {
    "m": r"met(er|re)s?",
    "dm": r"decimet(er|re)s?",
    "cm": r"[cz]entimet(er|re)s?",
    "mm": r"millimet(er|re)s?",
    "um": r"\u03bcm|microns?|micromet(er|re)s?",
    "in": r"inch(es)?",
    "ft": r"feet|foot",
}
_IN_BRACKETS = re.compile(r"(.*?)\s*[(\[]\s*(?:in\s+)?([^()\[\]\d][^()\[\]]*?)\s*[)\]]")
_AS_LAST_WORD = re.compile(r"(.+?)(?:\s+in)?[\s_/,.-]+([^\W\d_]+)")
_STATED = re.compile(r"(?:\bunits?\W+(?:(?:are|is|in)\s+)*|\bin\s+)([^\W\d_]+)", re.IGNORECASE)


def length_unit(word: str) -> str | None:
    """The symbol of a unit of length, however it is spelt."""
    word = word.casefold().strip("()[] ")
    spelt = (symbol for symbol, spelling in _SPELLINGS.items() if re.fullmatch(f"{symbol}|{spelling}", word))
    return next(spelt, None)


def split_unit(name: str) -> tuple[str, str]:
    """A column's name without its unit, and the unit as written. It may be no length, or absent."""
    if (match := _IN_BRACKETS.fullmatch(name)) and match[2].casefold() not in ("x", "y", "z"):
        return match[1], match[2]
    if (match := _AS_LAST_WORD.fullmatch(name)) and length_unit(match[2]):
        return match[1], match[2]
    return name, ""


def stated_unit(preamble: str) -> str | None:
    """The one unit of length that a title or comment states, as in `Length Units,Meters` or `# in mm`."""
    units = {length_unit(word) for word in _STATED.findall(preamble)} - {None}
    return units.pop() if len(units) == 1 else None
