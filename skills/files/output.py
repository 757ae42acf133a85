"""The one rule for every file that a command writes.

An output replaces only an empty file or an earlier output of its own kind, never an input, and it appears
whole or not at all.
"""

import io
import os
import re
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, TextIO

from skills.errors import InputError, Problem

_HEAD_BYTES = 2**20
_DESCRIPTOR_FOLDERS = ("/dev/fd/", "/dev/std", "/proc/")


@dataclass(frozen=True)
class Kind:
    """A kind of output, and how to tell an earlier one from a user's file."""

    name: str
    """As in "this is not a drawing that Unlatch wrote"."""
    is_ours: Callable[[Path], bool] | None = None
    """None for a file that users edit, or cannot make again: it is replaced only on request."""
    remedy: str = "Name another file, or delete this one."

    @classmethod
    def marked(cls, name: str, mark: bytes) -> "Kind":
        """A kind whose files have the regular expression `mark` in their first megabyte."""

        def is_ours(path: Path) -> bool:
            with path.open("rb") as file:
                return re.search(mark, file.read(_HEAD_BYTES)) is not None

        return cls(name, is_ours)


class Output:
    """A file to write. Make it before long work, since it raises `InputError` at once if that cannot be.

    `overwrite` is the user's leave to replace whatever is there, unless that is one of the `inputs`.
    """

    def __init__(self, path: Path, kind: Kind, inputs: Iterable[Path] = (), overwrite: bool = False) -> None:
        self.path, self._kind, self._overwrite = path, kind, overwrite
        with self._explained():
            if path.is_dir():
                raise self._refusal("This is a folder", "Name a file to write.")
            if path.is_file() and any(_is_same(path, given) for given in inputs):
                raise self._refusal("Writing here would destroy an input", "Name another file.")
            self._require_replaceable()
            folder = next(parent for parent in path.absolute().parents if parent.exists())
            if not folder.is_dir():
                raise self._refusal(f"Cannot write the file: '{folder}' is not a folder", "Name another.")
            if not os.access(path if path.exists() else folder, os.W_OK):
                raise self._refusal("Cannot write the file: no permission", "Name another.")

    def write(self, content: str | bytes) -> None:
        """Text is written as UTF-8."""
        with self.binary() as file:
            file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)

    @contextmanager
    def text(self) -> Iterator[TextIO]:
        with self.binary() as file:
            text = io.TextIOWrapper(file, "utf-8", "replace", newline="")
            yield text
            text.detach()

    @contextmanager
    def binary(self) -> Iterator[BinaryIO]:
        """A draft, which takes the file's name if the block ends without an exception."""
        with self._explained():
            if self._is_stream():
                with self.path.open("ab") as file:
                    yield file
                return
            target = Path(os.path.realpath(self.path))  # A link stays a link.
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".unlatch-{secrets.token_hex(4)}.part")
            try:
                with draft.open("xb") as file:
                    yield file
                self._require_replaceable()  # The work may have taken hours.
                with suppress(OSError):
                    shutil.copymode(target, draft)
                draft.replace(target)
            finally:
                draft.unlink(missing_ok=True)

    def _is_stream(self) -> bool:
        """A device, a pipe or an open descriptor, which holds nothing to lose and cannot be replaced."""
        is_descriptor = self.path.as_posix().startswith(_DESCRIPTOR_FOLDERS)
        return is_descriptor or (self.path.exists() and not self.path.is_file())

    def _require_replaceable(self) -> None:
        kind, path = self._kind, self.path
        if self._overwrite or self._is_stream() or not path.exists() or path.stat().st_size == 0:
            return
        if kind.is_ours is None:
            raise self._refusal("The file exists already", kind.remedy)
        if not kind.is_ours(path):
            cause = f"Writing would destroy this file, which is not {kind.name} that Unlatch wrote"
            raise self._refusal(cause, kind.remedy)

    def _refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(Problem(cause, remedy, str(self.path)))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise self._refusal(f"Cannot write the file: {error.strerror}", "Name another.") from error


def _is_same(path: Path, given: Path) -> bool:
    """An input may be a shipped name, or XML text, that is no path at all."""
    try:
        return path.samefile(given)
    except (OSError, ValueError):
        return False
