"""A script, parsed once and run often."""

import re
from functools import lru_cache
from typing import Any

from behaviours.blackboard import Blackboard
from behaviours.ports import PortError
from behaviours.scripting.expressions import (
    Assignment,
    Comparison,
    Constant,
    Expression,
    Statements,
    Variable,
)
from behaviours.scripting.values import ScriptError, is_true

MAX_SCRIPT_LENGTH = 20_000
MAX_SCRIPT_DEPTH = 64

_PLAIN_TEST = re.compile(r"(?!true\b|false\b)(@?[a-z]\w*)(?: (==|!=) '(\w*)')?")


def _parsed(text: str) -> Expression:
    """Most trees only test keys, and loading the parser would add a twentieth to their start."""
    if plain := _PLAIN_TEST.fullmatch(text):
        key, symbol, word = plain.groups()
        return Statements(Comparison(Variable(key), symbol, Constant(word)) if symbol else Variable(key))
    from behaviours.scripting.grammar import parse

    return parse(text)


class Code:
    """The type of a port that holds a script."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_SCRIPT_LENGTH:
            raise PortError(f"the script is longer than {MAX_SCRIPT_LENGTH} characters", "Split it.")
        self.text = text
        self._body = _parsed(text)
        if self._body.depth > MAX_SCRIPT_DEPTH:
            raise PortError(f"the script is nested more than {MAX_SCRIPT_DEPTH} deep", "Split it.")
        self.parts = list(self._body.walk())
        assignments = [part for part in self.parts if isinstance(part, Assignment)]
        self.creates = [part.key for part in assignments if part.creates]
        self.changes = [part.key for part in assignments if not part.creates]
        self.reads = [part.key for part in self.parts if isinstance(part, Variable)]

    @staticmethod
    @lru_cache(maxsize=1024)
    def from_text(text: str) -> "Code":
        return Code(text)

    def __str__(self) -> str:
        return self.text

    def run(self, blackboard: Blackboard) -> Any:
        """The value of the last statement."""
        try:
            return self._body.evaluate(blackboard)
        except ScriptError as error:
            raise ScriptError(f"In the script {self.text!r}, {error}") from None

    def holds(self, blackboard: Blackboard) -> bool:
        return is_true(self.run(blackboard))
