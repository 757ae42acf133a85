"""Finds scripts that take numbers for text, because a subtree's port or SetBlackboard spelt them out."""

from collections.abc import Iterator

from behaviours.blackboard import Blackboard
from behaviours.ports import PortError, convert
from behaviours.scripting.expressions import Assignment, Chain, Comparison, Constant, Expression, Variable
from skills.errors import Problem
from trees.checks.keys import Traffic
from trees.document import Document
from trees.outline import Outline
from trees.registry import NodeClasses


def text_number_warnings(root: Outline, classes: NodeClasses, document: Document) -> Iterator[Problem]:
    """Only warnings, since BehaviorTree.CPP runs such a tree, with the same surprising result."""
    traffic = Traffic(classes, document)
    traffic.visit(root, Blackboard())
    for node, scope, code in traffic.scripts:
        for left, symbol, right in (each for part in code.parts for each in _operations(part)):
            ours, theirs = (_numerals(side, scope, traffic) for side in (left, right))
            pairs = [(a, b) for a in ours for b in theirs]
            if symbol in ("==", "!="):
                pairs = [(a, b) for a, b in pairs if a != b and float(a) == float(b)]
            if pairs and (key := next((s.key for s in (right, left) if isinstance(s, Variable)), None)):
                verb = "joins" if symbol == "+" else "compares"
                cause = f"{node.title} {verb} '{pairs[0][0]}' and '{pairs[0][1]}' as text, not as numbers"
                yield node.problem(cause, f"Make one a number: write ({key} * 1) for {key}.")


def _operations(part: Expression) -> Iterator[tuple[Expression, str, Expression]]:
    """Those that mean one thing for two texts and another for two numbers."""
    if isinstance(part, Comparison):
        yield from zip(part.operands, part.symbols, part.operands[1:], strict=False)
    elif isinstance(part, Chain) and part.symbols[:1] == ["+"]:
        yield part.operands[0], "+", part.operands[1]
    elif isinstance(part, Assignment) and part.symbols[0] == "+=":
        yield Variable(part.key), "+", part.operands[0]


def _numerals(operand: Expression, scope: Blackboard, traffic: Traffic) -> list[str]:
    """The texts that the operand may hold and that spell a number."""
    texts: list[object] = []
    if isinstance(operand, Variable):
        texts += [write.text for write in traffic.writes_to(scope, operand.key)]
    elif isinstance(operand, Constant):
        texts.append(operand.value)
    return list(dict.fromkeys(text for text in texts if isinstance(text, str) and _is_number(text)))


def _is_number(text: str) -> bool:
    try:
        convert(text, float)
    except PortError:
        return False
    return True
