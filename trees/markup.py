"""XML as elements that know their file and line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from skills.errors import InputError, Problem
from trees.limits import MAX_DEPTH, MAX_ELEMENTS

_COMMENT_OR_TAG = re.compile(
    r"""<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|<!\[CDATA\[.*?(?:]]>|\Z)|<\w(?:[^<>"']+|"[^"]*"|'[^']*')*>?""",
    re.DOTALL,
)
_QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\t": "&#9;", "\r": "&#13;"}
)


@dataclass
class Element:
    """One XML element."""

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element"] = field(default_factory=list)
    text: str = ""
    file: str | None = None
    line: int | None = None

    def walk(self) -> Iterator["Element"]:
        """This element and all inside it, in the file's order."""
        pending = [self]
        while pending:
            element = pending.pop()
            yield element
            pending += reversed(element.children)

    def problem(self, cause: str, remedy: str = "") -> Problem:
        return Problem(cause, remedy, self.file, self.line)


def parse_xml(text: str, file: str) -> Element:
    """The document's root element. Entities are refused, so nothing expands and no other file is read."""
    parser = expat.ParserCreate()
    open_elements = [Element("")]
    count = 0

    def refusal(cause: str, remedy: str) -> InputError:
        return InputError(Problem(cause, remedy, file, parser.CurrentLineNumber))

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if count > MAX_ELEMENTS:
            raise refusal(f"The file has more than {MAX_ELEMENTS} elements", "Use subtrees for what repeats.")
        if len(open_elements) > MAX_DEPTH + 2:  # <root> and <BehaviorTree> are not nodes
            raise refusal(f"Nodes are nested more than {MAX_DEPTH} deep", "Flatten the tree.")
        element = Element(tag, attributes, file=file, line=parser.CurrentLineNumber)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def characters(data: str) -> None:
        open_elements[-1].text += data

    def doctype(_name: str, system_id: str | None, _public_id: str | None, has_subset: bool) -> None:
        if system_id or has_subset:
            raise refusal("A tree file may not declare XML entities or a DTD", "Remove the <!DOCTYPE ...>.")

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _tag: open_elements.pop()
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(_COMMENT_OR_TAG.sub(_made_strict, text), True)
    except expat.ExpatError as error:
        cause = f"This is not well-formed XML: {expat.ErrorString(error.code)}"
        inner = open_elements[-1]
        remedy = f"Look inside <{inner.tag}>, which opens on line {inner.line}." if inner.tag else ""
        raise InputError(
            Problem(cause, remedy or "A tree file is one <root> element.", file, error.lineno)
        ) from None
    return open_elements[0].children[0]


def _made_strict(match: re.Match[str]) -> str:
    """Mend what BehaviorTree.CPP's parser lets pass: `&&` and `<` in scripts, `--` in comments."""
    markup = match.group()
    if markup.startswith(("<!--", "<?")):
        return "\n" * markup.count("\n") if markup.endswith(("-->", "?>")) else markup
    if markup.startswith("<!["):
        return markup
    return _QUOTED.sub(lambda value: _BARE_AMPERSAND.sub("&amp;", value.group()).replace("<", "&lt;"), markup)


def escape(text: str) -> str:
    """Text that stays text inside an element or a double-quoted attribute."""
    return text.translate(_ESCAPES)


def write_xml(element: Element, indent: str = "") -> str:
    """An element as indented XML."""
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in element.attributes.items())
    opening = f"{indent}<{element.tag}{attributes}"
    if element.children:
        inner = "".join(write_xml(child, indent + "  ") for child in element.children)
        return f"{opening}>\n{inner}{indent}</{element.tag}>\n"
    text = element.text.strip()
    return f"{opening}>{escape(text)}</{element.tag}>\n" if text else f"{opening}/>\n"
