"""YAML text to plain values and their line numbers, within limits on nesting and expansion."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NoReturn

from ruamel.yaml import YAML, YAMLError, events

from skills.errors import InputError, Problem

MAX_DEPTH = 32
MAX_WRITTEN = 15_000
"""Keys and values as they stand in the file."""
MAX_VALUES = 100_000
"""Counted with every alias expanded."""

Location = tuple[str | int, ...]
"""The keys and list indices that lead to a value."""

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?\d{1,40}", re.ASCII)
_REAL = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?\.(nan|inf)", re.IGNORECASE)
_COMMA_IN_MAPPING = re.compile(r"[-+]?\d+,\d+")
_COMMAS_IN_LIST = re.compile(r"\[\s*[-+]?\d+,\d+([,;]\s+[-+]?\d+,\d+)+\s*\]")
_WIDE_SPACES = dict.fromkeys(map(ord, "\u00a0\u202f\u2007"), " ")
_TAB_AFTER_TEXT = re.compile(r"(?<=\S) *\t[ \t]*|^[ \t]+$", re.MULTILINE)
_MERGE_KEY = "<<"


@dataclass
class ParsedYaml:
    value: Any = None
    lines: dict[Location, int] = field(default_factory=dict)
    spellings: dict[Location, str] = field(default_factory=dict)
    """How each unquoted scalar was written, for a name such as `007`."""
    problems: list[Problem] = field(default_factory=list)
    """Those that leave the rest readable."""


def parse_yaml(text: str, file: str) -> ParsedYaml:
    """Raises `InputError` for text that cannot be read at all."""
    # Pasting from a web page or a spreadsheet brings these in, and nobody can see them.
    text = _TAB_AFTER_TEXT.sub(" ", text.translate(_WIDE_SPACES))
    try:
        return _Builder(text, file).build()
    except YAMLError as error:
        raise InputError(_syntax_problem(error, text, file)) from error
    except (AssertionError, ValueError, OverflowError) as error:  # ruamel: a bad %YAML line or escape
        raise InputError(Problem(f"Not valid YAML: {error}", file=file)) from error


def scalar_value(text: str) -> Any:
    """An unquoted scalar's value, by YAML 1.2's core schema."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text)
    if _REAL.fullmatch(text):
        return float(text)
    return float(text.replace(".", "")) if _NOT_FINITE.fullmatch(text) else text


def _syntax_problem(error: YAMLError, text: str, file: str) -> Problem:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        return Problem(
            "Not valid YAML: it holds a control character", "Remove it, or save as UTF-8.", file, line
        )
    if text[mark.index : mark.index + 1] == "\t":
        return Problem("YAML does not allow a tab as indentation", "Indent with spaces.", file, mark.line + 1)
    start = getattr(error, "context_mark", None) or mark
    remedy = f"Check the indentation, colons, brackets and quotes from line {start.line + 1}."
    return Problem(f"Not valid YAML: {getattr(error, 'problem', '')}", remedy, file, mark.line + 1)


class _Builder:
    """Works from parser events, so that a limit is met before the excess has been read."""

    def __init__(self, text: str, file: str) -> None:
        self._text = text
        self._file = file
        self._events = self._limited(YAML(typ="safe", pure=True).parse(text))
        self._anchors: dict[str, Any] = {}
        self._count = 0
        self._parsed = ParsedYaml()

    def build(self) -> ParsedYaml:
        for event in self._events:
            if isinstance(event, events.DocumentStartEvent):
                value = self._value(next(self._events), ())
                if value is not None and self._parsed.value is not None:
                    self._refuse("The file holds more than one YAML document", "Keep one a file.", event)
                if value is not None:
                    self._parsed.value = value
        return self._parsed

    def _limited(self, parsed_events: Iterator[Any]) -> Iterator[Any]:
        written = 0
        for event in parsed_events:
            written += isinstance(event, events.NodeEvent)
            if written > MAX_WRITTEN:
                cause = f"The file is over the limit of {MAX_WRITTEN:,} keys and values"
                self._refuse(cause, "Split it.", event)
            yield event

    def _value(self, event: Any, location: Location) -> Any:
        self._parsed.lines.setdefault(location, event.start_mark.line + 1)
        self._admit(len(location), event)
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                cause = f"The alias *{event.anchor} has no complete anchor before it"
                self._refuse(cause, f"Define &{event.anchor} earlier, outside itself.", event)
            return self._expand(self._anchors[event.anchor], len(location), event)
        if event.tag and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float|bool|null|map|seq)", event.tag):
            self._refuse(f"The tag '{event.tag}' is not supported", "Write a plain value.", event)
        value: Any
        if isinstance(event, events.MappingStartEvent):
            value = self._mapping(location)
        elif isinstance(event, events.SequenceStartEvent):
            value = self._list(event, location)
        elif event.style or str(event.tag).endswith(":str"):
            value = event.value
        else:
            self._parsed.spellings[location] = event.value
            value = scalar_value(event.value)
        if event.anchor:
            self._anchors[event.anchor] = value
        return value

    def _list(self, start: Any, location: Location) -> list[Any]:
        if written := _COMMAS_IN_LIST.match(self._text, start.start_mark.index):
            self._note(f"{written[0]} has decimal commas", "Write numbers with a point.", start)
        items: list[Any] = []
        while not isinstance(event := next(self._events), events.SequenceEndEvent):
            items.append(self._value(event, (*location, len(items))))
        return items

    def _mapping(self, location: Location) -> dict[str, Any]:
        own: dict[str, Any] = {}
        previous = None
        while not isinstance(key := next(self._events), events.MappingEndEvent):
            if not isinstance(key, events.ScalarEvent):
                self._refuse("A key must be a plain name", "Check the brackets.", key)
            event, place = next(self._events), (*location, key.value)
            if key.value in own:
                cause = f"Duplicate key '{key.value}', first given on line {self._parsed.lines[place]}"
                self._note(cause, "Keep one of the two.", key)
            self._parsed.lines.setdefault(place, key.start_mark.line + 1)
            value = self._value(event, place)
            if number := self._split_number(previous, key):
                self._note(f"'{number}' has a decimal comma", f"Write {number.replace(',', '.')}.", key)
                own[next(reversed(own))] = float(number.replace(",", "."))
            else:
                own.setdefault(key.value, value)
            previous = event
        return self._merge(own, key)

    def _split_number(self, previous_value: Any, key: Any) -> str | None:
        """YAML reads `{height: 0,9}` as a height of 0 and a key named 9."""
        if not isinstance(previous_value, events.ScalarEvent):
            return None
        written = self._text[previous_value.start_mark.index : key.end_mark.index]
        return written if _COMMA_IN_MAPPING.fullmatch(written) else None

    def _merge(self, own: dict[str, Any], event: Any) -> dict[str, Any]:
        sources = own.pop(_MERGE_KEY, [])
        for source in sources if isinstance(sources, list) else [sources]:
            if not isinstance(source, dict):
                self._refuse("'<<' merges mappings only", "Give it an alias of a mapping.", event)
            own = source | own
        return own

    def _expand(self, value: Any, depth: int, alias: Any) -> Any:
        self._admit(depth, alias)
        if isinstance(value, dict):
            return {key: self._expand(item, depth + 1, alias) for key, item in value.items()}
        return [self._expand(item, depth + 1, alias) for item in value] if isinstance(value, list) else value

    def _admit(self, depth: int, event: Any) -> None:
        self._count += 1
        if depth > MAX_DEPTH:
            self._refuse(f"Nesting is deeper than the limit of {MAX_DEPTH}", "Check the brackets.", event)
        if self._count > MAX_VALUES:
            cause = f"With its aliases expanded, the file is over the limit of {MAX_VALUES:,} values"
            self._refuse(cause, "Use fewer aliases of aliases.", event)

    def _note(self, cause: str, remedy: str, event: Any) -> None:
        self._parsed.problems.append(Problem(cause, remedy, self._file, event.start_mark.line + 1))

    def _refuse(self, cause: str, remedy: str, event: Any) -> NoReturn:
        raise InputError(Problem(cause, remedy, self._file, event.start_mark.line + 1))
