"""Text files in whichever encoding an editor chose."""

import codecs
import re
from pathlib import Path

from skills.errors import InputError, Problem, suggest, warn

MAX_TEXT_BYTES = 64 * 2**20

_BYTE_ORDER_MARKS = (  # UTF-32 first: its little-endian mark starts with UTF-16's.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZEROS_OF_UNMARKED_ASCII = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]+)["']""")
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
"""For each byte that is not UTF-8, as `surrogateescape` leaves it."""
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text, with `\\n` line ends and no byte-order mark. Raises `InputError`."""
    content = _read_bytes(path, max_bytes)
    try:
        text = _decode(content)
    except UnicodeError as error:
        cause = "The text is damaged or cut short"
        raise InputError(Problem(cause, "Save it again as UTF-8.", str(path))) from error
    if "\0" in text:
        raise InputError(Problem("This is not a text file", "Save it as UTF-8 text.", str(path)))
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE).replace("\r\n", "\n").replace("\r", "\n")
    if stray := _NOT_UTF8.search(text):
        # Byte by byte, since a line from a Windows program may stand in a file that is otherwise UTF-8.
        text = text.translate(_WINDOWS_1252)
        cause = f"This is not UTF-8, and was read as Windows-1252, which gives '{text[stray.start()]}' here"
        line = text.count("\n", 0, stray.start()) + 1
        warn(Problem(cause, "If that is wrong, save it as UTF-8.", str(path), line))
    return text


def _read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(Problem("This is a folder, not a file", "Name a file in it.", str(path)))
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except FileNotFoundError as error:
        raise InputError(Problem("No such file", _nearest_file(path), str(path))) from error
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Problem(f"Cannot read the file: {reason}", file=str(path))) from error
    if len(content) > max_bytes:
        cause = f"The file is larger than the limit of {max_bytes // 1024:,} KiB"
        raise InputError(Problem(cause, "Check that it is the right file, or split it.", str(path)))
    return content


def _nearest_file(path: Path) -> str:
    if not path.parent.is_dir():
        return f"The folder '{path.parent}' does not exist."
    remedy = suggest(path.name, (sibling.name for sibling in path.parent.glob("*")))
    return remedy if remedy.startswith("Did you mean") else "Check the path."


def _decode(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    zeros = tuple(byte == 0 for byte in content[:4])
    for pattern, encoding in _ZEROS_OF_UNMARKED_ASCII.items():
        if zeros == pattern:
            return content.decode(encoding)
    # UTF-8 goes before a declaration, which editors leave stale: other text is almost never valid UTF-8.
    content = content.removeprefix(codecs.BOM_UTF8)
    for encoding in ("utf-8", *_declared_encoding(content)):
        try:
            return content.decode(encoding)
        except (UnicodeError, LookupError):
            continue
    return content.decode("utf-8", "surrogateescape")


def _declared_encoding(content: bytes) -> list[str]:
    declaration = _XML_ENCODING.match(content)
    name = declaration[1].decode().lower() if declaration else "utf"
    return [] if name.startswith("utf") else [name]
