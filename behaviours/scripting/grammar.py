"""The grammar of scripts, with the precedences of BehaviorTree.CPP 4.8."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import groupby

from lark import Lark, Transformer, UnexpectedInput, v_args

from behaviours.ports import PortError
from behaviours.scripting import expressions
from behaviours.scripting.expressions import Constant, Expression

# The parser is built at every start, and a rule for each precedence would make that much slower.
_GRAMMAR = r"""
start: _statements | _statements ";"
_statements: expression | _statements ";" expression
?expression: choice | NAME ASSIGN choice -> assignment
?choice: operations | operations "?" expression ":" operations
operations: _operations
_operations: atom | _operations OPERATOR atom | _operations SIGN atom
?atom: NUMBER -> number | TEXT -> text | NAME -> name | "(" expression ")"
     | SIGN atom -> unary | NOT atom -> unary

ASSIGN: /[:+*\/-]=|=(?!=)/
OPERATOR: /&&|\|\||[=!]=|[<>]=?|[&|^]|\.\.|[*\/](?!=)/
SIGN: /[+-](?!=)/
NOT: /~|!(?!=)/
NUMBER: /0[xX][0-9a-fA-F]{1,16}|[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?/
TEXT: /'[^']*'|"[^"]*"/
NAME: /(@|[^\W\d])\w*/
%ignore /\s+/
"""
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_LOOSEST_FIRST = (("&&", "||"), _COMPARISONS, ("|", "^"), ("&",), ("..",), ("+", "-"), ("*", "/"))


def _grouped(parts: Sequence[Expression | str], level: int = 0) -> Expression | str:
    """Operands with operators between them, nested by precedence."""
    if len(parts) == 1:
        return parts[0]
    symbols = _LOOSEST_FIRST[level]
    groups = [_grouped(list(run), level + 1) for _, run in groupby(parts, key=lambda part: part in symbols)]
    if len(groups) == 1:
        return groups[0]
    return expressions.Comparison(*groups) if symbols is _COMPARISONS else expressions.Chain(*groups)


@v_args(inline=True)
class _Builder(Transformer):
    start = expressions.Statements
    assignment = expressions.Assignment
    choice = expressions.Choice

    def operations(self, *parts: Expression | str) -> Expression | str:
        return _grouped(parts)

    def unary(self, symbol: str, operand: Expression) -> Expression:
        return operand if symbol == "+" else expressions.Unary(symbol, operand)

    def number(self, digits: str) -> Expression:
        if digits[:2] in ("0x", "0X"):
            return Constant(int(digits, 16))
        if not math.isfinite(float(digits)):
            raise PortError("a number in the script is too large")
        return Constant(int(digits) if digits.isdigit() else float(digits))

    def text(self, quoted: str) -> Expression:
        return Constant(quoted[1:-1])

    def name(self, name: str) -> Expression:
        return Constant(name == "true") if name in ("true", "false") else expressions.Variable(name)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder(), maybe_placeholders=False)


def parse(code: str) -> Expression:
    """Raises `PortError`, which says where the script stops making sense."""
    try:
        return _parser().parse(code)  # type: ignore[return-value]
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", None) == "$END"
        rest = code[error.pos_in_stream or 0 :]
        cause = "ends too soon" if ended else f"cannot be read from {rest[:20]!r} on"
        raise PortError(f"the script {code[:80]!r} {cause}", "" if ended else _remedy(rest)) from None


def _remedy(rest: str) -> str:
    if rest.startswith("{"):
        return "In a script, write a key without braces."
    if rest.startswith(","):
        return "Write decimals with a point, and separate statements with ';'."
    return "Put text in single quotes, and separate statements with ';'."
