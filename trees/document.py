"""A tree file with all that it includes."""

from dataclasses import dataclass, field
from pathlib import Path

from skills.errors import InputError, Problem, suggest
from skills.files.text import read_text
from trees.limits import MAX_FILES
from trees.markup import Element, parse_xml, write_xml

SHIPPED_FOLDER = Path(__file__).parent
_OUR_PACKAGE = "unlatch"


@dataclass
class Document:
    """The trees and node models of a file and its includes, with what is wrong in their outline."""

    root: Element
    trees: dict[str, Element] = field(default_factory=dict)
    """The <BehaviorTree> elements by ID."""
    models: dict[str, Element] = field(default_factory=dict)
    """The entries of <TreeNodesModel> by ID."""
    version_3_files: set[str | None] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)

    @property
    def main_id(self) -> str | None:
        """The tree to run: the one that the file names, or else its only one."""
        if named := self.root.attributes.get("main_tree_to_execute"):
            return named if named in self.trees else None
        own = [name for name, tree in self.trees.items() if tree.file == self.root.file] or list(self.trees)
        return own[0] if len(own) == 1 else None

    def merged_xml(self) -> str:
        """One document that needs no other file."""
        attributes = {"BTCPP_format": "4", "main_tree_to_execute": self.main_id or ""}
        models = [Element("TreeNodesModel", children=list(self.models.values()))] if self.models else []
        return write_xml(Element("root", attributes, [*self.trees.values(), *models]))


def shipped_trees() -> list[str]:
    """The names of the trees that come with Unlatch."""
    return sorted(path.stem for path in SHIPPED_FOLDER.glob("*.xml"))


def read_document(source: str | Path) -> Document:
    """Read a shipped name, a path, or XML text. Raises `InputError` if the file itself is not a tree file."""
    if isinstance(source, str) and source.lstrip().startswith("<"):
        root, path = parse_xml(source, "<tree>"), None
    else:
        path = _find(source)
        root = parse_xml(read_text(path), str(path))
    if root.tag != "root":
        raise InputError(root.problem(f"The outermost element is <{root.tag}>", _ROOT_REMEDY))
    document = Document(root)
    _Reader(document).absorb(root, path)
    return document


_ROOT_REMEDY = 'A tree file is <root BTCPP_format="4"> with <BehaviorTree> elements inside.'


def _find(source: str | Path) -> Path:
    if isinstance(source, str) and source in shipped_trees():
        return SHIPPED_FOLDER / f"{source}.xml"
    path = Path(source)
    if str(source).isidentifier() and not path.exists():
        raise InputError(
            Problem(f"There is no shipped tree or file '{source}'", suggest(path.name, shipped_trees()))
        )
    return path


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._seen: set[Path] = set()
        self._open: list[Path | None] = []

    def absorb(self, root: Element, path: Path | None) -> None:
        resolved = path.resolve() if path else None
        self._open.append(resolved)
        for element in root.children:
            if element.tag == "BehaviorTree":
                self._add_tree(element)
            elif element.tag == "include":
                self._include(element, path.parent if path else Path())
            elif element.tag == "TreeNodesModel":
                self._document.models |= {
                    m.attributes["ID"]: m for m in element.children if "ID" in m.attributes
                }
            else:
                remedy = suggest(element.tag, ["BehaviorTree", "include", "TreeNodesModel"])
                self._report(element, f"<{element.tag}> cannot stand directly in <root>", remedy)
        self._open.pop()

    def _add_tree(self, element: Element) -> None:
        trees = self._document.trees
        name = element.attributes.setdefault("ID", f"BehaviorTree_{len(trees)}")
        if name in trees:
            first = trees[name]
            self._report(
                element, f"Tree '{name}' is also defined at {first.file}:{first.line}", "Rename one."
            )
        else:
            trees[name] = element

    def _include(self, element: Element, folder: Path) -> None:
        path = self._included_path(element, folder)
        if path is None:
            return
        if path.resolve() in self._open:
            self._report(element, f"'{path.name}' includes itself, directly or not", "Remove this include.")
        elif len(self._seen) >= MAX_FILES:
            raise InputError(element.problem(f"More than {MAX_FILES} files are included", "Merge some."))
        elif path.resolve() not in self._seen:
            self._seen.add(path.resolve())
            try:
                root = parse_xml(read_text(path), str(path))
            except InputError as error:
                self._document.problems += error.problems
                return
            if root.tag == "root":
                self.absorb(root, path)
            else:
                self._report(root, f"The outermost element is <{root.tag}>", _ROOT_REMEDY)

    def _included_path(self, element: Element, folder: Path) -> Path | None:
        written, package = element.attributes.get("path"), element.attributes.get("ros_pkg")
        if not written:
            self._report(element, "<include> has no path", 'Write <include path="other.xml"/>.')
            return None
        if package not in (None, _OUR_PACKAGE):
            self._report(
                element, f"ROS package '{package}' cannot be looked up", "Include the file by its path."
            )
            return None
        for base in [SHIPPED_FOLDER] if package else [folder, SHIPPED_FOLDER]:
            if (path := base / written.replace("\\", "/")).is_file():
                return path
        self._report(
            element, f"The included file '{written}' does not exist", "Paths start at this file's folder."
        )
        return None

    def _report(self, element: Element, cause: str, remedy: str) -> None:
        self._document.problems.append(element.problem(cause, remedy))
