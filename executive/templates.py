"""The shipped files that `unlatch new` copies, and the files that each one needs."""

import re
import shlex
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from executive.scenario.spec import shipped_scenarios, shipped_suites
from skills.errors import InputError, Problem, suggest
from skills.robot import description
from trees import document

_HOME = Path(__file__).parents[1]
_FILE_NAME = re.compile(r"(?<![\w./:-])\w[\w./-]*\.(?:xml|yaml|urdf|py|obj|stl|dae)\b")
_COMMENT = re.compile(r"(?s:<!--.*?-->)|(?:^|\s)# .*")
_TREE_LINE = re.compile(rb"^(tree: *)(\w+)(?=\s|$)", re.MULTILINE)
_RUN_LINE = re.compile(r'Run: ([^"\n]*)')
_COMMANDS = {
    "scenario": "unlatch run",
    "suite": "unlatch test",
    "tree": "unlatch run cabinet --tree",
    "robot": "unlatch run cabinet --robot",
}


@dataclass(frozen=True)
class Template:
    kind: str
    path: Path
    """A file, or the folder of a suite."""

    @property
    def name(self) -> str:
        return self.path.stem

    def own_files(self) -> dict[Path, bytes]:
        """The file, or a suite's files, by their paths from `path`."""
        if self.path.is_dir():
            files = sorted(filter(Path.is_file, self.path.rglob("*")))
            return {file.relative_to(self.path): file.read_bytes() for file in files}
        content = self.path.read_bytes()
        return {Path(): _TREE_LINE.sub(rb"\1\2.xml", content) if self._tree() else content}

    def needed_files(self) -> dict[Path, bytes]:
        """Those that it names, at any remove, by their paths from its folder."""
        needed: dict[Path, bytes] = {}
        for first in filter(None, (self.path, self._tree())):
            found = [first]
            for file in found:
                named = (file.parent / name for name in _FILE_NAME.findall(_references(file)))
                found += [path for path in dict.fromkeys(named) if path.is_file() and path not in found]
            needed |= {
                file.relative_to(first.parent): file.read_bytes() for file in found if file != self.path
            }
        return needed

    def _tree(self) -> Path | None:
        """The shipped tree that a scenario names, which is copied so that it can be edited too."""
        line = _TREE_LINE.search(self.path.read_bytes()) if self.kind == "scenario" else None
        return document.SHIPPED_FOLDER / f"{line[2].decode()}.xml" if line else None

    def command(self, copy: Path) -> list[str]:
        """What runs the copy."""
        if self.kind == "tree" and self.name in shipped_scenarios():
            return ["unlatch", "run", self.name, "--tree", str(copy)]
        if self.kind != "example":
            return [*_COMMANDS[self.kind].split(), str(copy)]
        places = {str(file): copy.parent / file for file in self.needed_files()} | {self.path.name: copy}
        return [str(places.get(word, word)) for word in shlex.split(_references(self.path))]


@cache
def templates() -> list[Template]:
    """Where two have one name, the first is meant."""
    examples = _HOME / "unlatch_examples"  # in a wheel
    examples = examples if examples.is_dir() else _HOME / "examples"
    files = sorted(examples.rglob("*.yaml"))
    robots = [file for file in files if re.search(r"^arm:", file.read_text("utf-8"), re.MULTILINE)]
    paths = {
        "scenario": [*shipped_scenarios().values(), *(file for file in files if file not in robots)],
        "tree": [document.SHIPPED_FOLDER / f"{name}.xml" for name in document.shipped_trees()],
        "example": [file for file in sorted(examples.glob("*.py")) if _references(file)],
        "robot": [
            *(description.SHIPPED_FOLDER / f"{name}.yaml" for name in description.shipped_robots()),
            *robots,
        ],
        "suite": list(shipped_suites().values()),
    }
    return [Template(kind, path) for kind, own in paths.items() for path in own]


def find_template(name: str) -> Template:
    """By its name, or by its file's."""
    for template in templates():
        if name.casefold() in (template.name, template.path.name):
            return template
    raise InputError(
        Problem(f"Nothing shipped is named '{name}'", suggest(name, (t.name for t in templates())))
    )


def _references(file: Path) -> str:
    """The text in which a file names others: of an example, the command that runs it."""
    text = file.read_text("utf-8", "replace") if file.suffix in (".py", ".xml", ".yaml", ".urdf") else ""
    if file.suffix == ".py":
        return line[1] if (line := _RUN_LINE.search(text)) else ""
    return _COMMENT.sub("", text)
