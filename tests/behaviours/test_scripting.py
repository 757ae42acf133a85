import pytest

from behaviours.blackboard import Blackboard
from behaviours.ports import PortError
from behaviours.scripting.script import Code
from behaviours.scripting.values import ScriptError
from skills.verdict import Outcome


def value_of(code):
    return Code(code).run(Blackboard({"outcome": Outcome.LOCKED, "text": "3", "größe": 2}))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("10 - 3 + 3", 10),
        ("8 / 2 * 2", 8),
        ("1 - -größe", 3),
        ("1 < 2 < 2", False),
        ("true || false && false", False),
        ("0.1 + 0.2 == 0.3", True),
        ("~0x0F & 0xFF", 240),
        ("outcome == 'locked'", True),
        ("text == 3 ? 'a' + \"b\" : 'c'", "ab"),
        ("'n' .. 1 .. 0.5", "n10.500000"),
        ("x := 1;\n x += 2; x;", 3),
        ("trueness := 2; trueness", 2),
        ("+".join(["1"] * 3000), 3000),
    ],
    ids=lambda value: str(value)[:30],
)
def test_values(code, expected):
    assert value_of(code) == expected


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("", "ends too soon"),
        ("(a := 1", "ends too soon"),
        ("a := {b}", "without braces"),
        ("a := 0,5", "with a point"),
        ("a b", "from 'b' on"),
        ("1 := 2", "cannot be read"),
        ("len('abc')", "cannot be read"),
        ("1e999", "too large"),
        ("!" * 5000 + "a", "nested"),
        ("a;" * 20_000, "longer"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_not_a_script(code, message):
    with pytest.raises(PortError, match=message):
        Code(code)


@pytest.mark.parametrize(
    ("code", "message"),
    [("y + 1", "'y' has no value"), ("y = 1", ":="), ("1 / 0", "finite"), ("outcome * 2", "not a number")],
)
def test_errors_at_run_time_quote_the_script(code, message):
    with pytest.raises(ScriptError, match=message) as raised:
        value_of(code)
    assert code in str(raised.value)


@pytest.mark.parametrize(
    "code", ["text", "true", "false == 'x'", "outcome == 'locked'", "@outcome != 'locked'", "text == '3'"]
)
def test_a_plain_test_means_the_same_without_the_parser(code):
    def parts(text):
        return [(type(part), vars(part) | {"operands": len(part.operands)}) for part in Code(text).parts]

    assert parts(code) == parts(f"({code})")
