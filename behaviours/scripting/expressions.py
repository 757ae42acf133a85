"""The parts of a parsed script. Each can evaluate itself against a blackboard."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from behaviours.blackboard import Blackboard
from behaviours.scripting import values
from behaviours.scripting.values import ScriptError


class Expression(ABC):
    """Operands with the operator symbols that stand before or between them."""

    def __init__(self, *parts: "Expression | str") -> None:
        self.operands = [part for part in parts if isinstance(part, Expression)]
        self.symbols = [str(part) for part in parts if isinstance(part, str)]
        self.depth: int = 1 + max((operand.depth for operand in self.operands), default=0)

    @abstractmethod
    def evaluate(self, blackboard: Blackboard) -> Any: ...

    def walk(self) -> Iterator["Expression"]:
        yield self
        for operand in self.operands:
            yield from operand.walk()


class Constant(Expression):
    def __init__(self, value: values.Value) -> None:
        super().__init__()
        self.value = value

    def evaluate(self, blackboard: Blackboard) -> Any:
        return self.value


class Variable(Expression):
    def __init__(self, key: str) -> None:
        super().__init__()
        self.key = str(key)

    def evaluate(self, blackboard: Blackboard) -> Any:
        value = blackboard.get(self.key)
        if value is None:
            raise ScriptError(f"'{self.key}' has no value yet")
        return values.plain(value)


class Unary(Expression):
    def evaluate(self, blackboard: Blackboard) -> Any:
        return values.unary(self.symbols[0], self.operands[0].evaluate(blackboard))


class Chain(Expression):
    """Operators of one precedence, from left to right. `&&` and `||` evaluate both sides."""

    def evaluate(self, blackboard: Blackboard) -> Any:
        result = self.operands[0].evaluate(blackboard)
        for symbol, operand in zip(self.symbols, self.operands[1:], strict=True):
            result = values.binary(symbol, result, operand.evaluate(blackboard))
        return result


class Comparison(Expression):
    """`a < b < c` holds when each neighbouring pair does."""

    def evaluate(self, blackboard: Blackboard) -> Any:
        left = self.operands[0].evaluate(blackboard)
        for symbol, operand in zip(self.symbols, self.operands[1:], strict=True):
            right = operand.evaluate(blackboard)
            if not values.compare(symbol, left, right):
                return False
            left = right
        return True


class Choice(Expression):
    def evaluate(self, blackboard: Blackboard) -> Any:
        condition, then, otherwise = self.operands
        value = condition.evaluate(blackboard)
        holds = bool(value) if isinstance(value, str) else values.is_true(value)
        return (then if holds else otherwise).evaluate(blackboard)


class Assignment(Expression):
    def __init__(self, key: str, symbol: str, value: Expression) -> None:
        super().__init__(symbol, value)
        self.key = str(key)
        self.creates = symbol == ":="

    def evaluate(self, blackboard: Blackboard) -> Any:
        symbol, held = self.symbols[0], values.plain(blackboard.get(self.key))
        if held is None and not self.creates:
            raise ScriptError(f"'{self.key}' does not exist yet; create it with :=")
        value = self.operands[0].evaluate(blackboard)
        if symbol not in (":=", "="):
            value = values.binary(symbol[0], held, value)
        value = blackboard[self.key] = values.in_kind_of(held, value)
        return value


class Statements(Expression):
    def evaluate(self, blackboard: Blackboard) -> Any:
        return [statement.evaluate(blackboard) for statement in self.operands][-1]
