"""The grammar of scripts, with the precedences of BehaviorTree.CPP 4.8."""

import math
from functools import cache

from lark import Lark, Transformer, UnexpectedInput, v_args

from behaviours.ports import PortError
from behaviours.scripting import expressions
from behaviours.scripting.expressions import Constant, Expression

# Terminals are single regular expressions because lark builds those fastest, at every start.
_GRAMMAR = r"""
start: _statements ";"?
_statements: expression | _statements ";" expression
?expression: choice | NAME ASSIGN choice -> assignment
?choice: logic | logic "?" expression ":" logic
?logic: comparison (LOGIC comparison)*
?comparison: bit_or (COMPARE bit_or)*
?bit_or: bit_and (BIT_OR bit_and)* -> chain
?bit_and: joined (BIT_AND joined)* -> chain
?joined: sum (JOIN sum)* -> chain
?sum: product (SIGN product)* -> chain
?product: atom (TIMES atom)* -> chain
?atom: NUMBER -> number | TEXT -> text | NAME -> name | "(" expression ")" | (SIGN | NOT) atom -> unary

ASSIGN: /[:+*\/-]=|=(?!=)/
LOGIC: /&&|\|\|/
COMPARE: /[=!]=|[<>]=?/
BIT_OR: /\|(?!\|)|\^/
BIT_AND: /&(?!&)/
JOIN: ".."
SIGN: /[+-](?!=)/
TIMES: /[*\/](?!=)/
NOT: /~|!(?!=)/
NUMBER: /0[xX][0-9a-fA-F]{1,16}|[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?/
TEXT: /'[^']*'|"[^"]*"/
NAME: /(@|[^\W\d])\w*/
%ignore /\s+/
"""


@v_args(inline=True)
class _Builder(Transformer):
    start = expressions.Statements
    assignment = expressions.Assignment
    choice = expressions.Choice
    logic = expressions.Chain
    comparison = expressions.Comparison

    def chain(self, *parts: Expression | str) -> Expression | str:
        return expressions.Chain(*parts) if len(parts) > 1 else parts[0]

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
