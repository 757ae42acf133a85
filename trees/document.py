"""A tree file with all that it includes."""

import os
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from skills.errors import InputError, Problem, suggest
from skills.files.text import read_text
from trees import version3
from trees.checks.near_names import near_name
from trees.limits import MAX_ELEMENTS, MAX_FILE_BYTES, MAX_FILES
from trees.markup import Element, parse_xml, write_xml

SHIPPED_FOLDER = Path(__file__).parent
SUBTREE = "SubTree"

_OUR_PACKAGE = "unlatch"
_PORT_TAGS = ("input_port", "output_port", "inout_port", "bidirectional_port")
_ATTRIBUTES = {
    "root": ("BTCPP_format", "BTCPP_version", "main_tree_to_execute", "project_name"),
    "BehaviorTree": ("ID", "name", "description", "_robot", "_tool"),
    "include": ("path", "ros_pkg"),
}


@dataclass
class Document:
    """The trees and node models of a file and its includes, with what is wrong in their frame."""

    root: Element
    trees: dict[str, Element] = field(default_factory=dict)
    """The <BehaviorTree> elements by ID."""
    models: dict[str, Element] = field(default_factory=dict)
    """The entries of <TreeNodesModel> by ID."""
    problems: list[Problem] = field(default_factory=list)
    included: set[Path] = field(default_factory=set)
    """The files that it includes, at any depth, by their resolved paths."""
    main_id: str | None = None
    """The tree to run: the one that the file names, or else its only one that is not a subtree."""

    def declared_ports(self, name: str) -> dict[str, Element]:
        """The ports that the TreeNodesModel gives a node or a subtree."""
        ports = self.models[name].children if name in self.models else []
        return {port.attributes.get("name", ""): port for port in ports if port.tag in _PORT_TAGS}

    def port_defaults(self, tree: str) -> dict[str, str]:
        ports = self.declared_ports(tree).items()
        return {name: port.attributes["default"] for name, port in ports if "default" in port.attributes}

    def subtree_ids(self) -> set[str | None]:
        """The trees that some <SubTree> names."""
        nodes = (node for tree in self.trees.values() for node in tree.walk())
        return {node.attributes.get("ID") for node in nodes if node.tag == SUBTREE}

    def merged_xml(self) -> str:
        """One document, in version 4, that needs no other file."""
        attributes = {"BTCPP_format": "4", "main_tree_to_execute": self.main_id or ""}
        models = [Element("TreeNodesModel", children=list(self.models.values()))] if self.models else []
        return write_xml(Element("root", attributes, [*self.trees.values(), *models]))


def shipped_trees() -> list[str]:
    """The names of the trees that come with Unlatch."""
    return sorted(path.stem for path in SHIPPED_FOLDER.glob("*.xml"))


def read_document(source: str | Path, node_ids: Container[str] = ()) -> Document:
    """Read a shipped name, a path, or XML text. Raises `InputError` if that is not a tree file at all.

    A tag that is a tree's ID, and none of `node_ids`, is read as a subtree.
    """
    path = None if isinstance(source, str) and source.lstrip().startswith("<") else _find(source)
    document = Document(_read_root(path) if path else _checked_root(parse_xml(str(source), "<tree>")))
    _Reader(document).absorb(document.root, path)
    for name, tree in document.trees.items():
        for node in tree.walk():
            if node.tag in document.trees and node.tag not in node_ids and node.tag not in (name, tree.tag):
                node.tag, node.attributes = SUBTREE, {"ID": node.tag, **node.attributes}
    document.main_id = _main_id(document)
    return document


def _find(source: str | Path) -> Path:
    if isinstance(source, str) and source in shipped_trees():
        return SHIPPED_FOLDER / f"{source}.xml"
    if str(source).isidentifier() and not os.path.lexists(source):
        remedy = suggest(str(source), shipped_trees())
        raise InputError(Problem(f"There is no shipped tree or file '{source}'", remedy))
    return Path(source)


def _read_root(path: Path) -> Element:
    return _checked_root(parse_xml(read_text(path, MAX_FILE_BYTES), str(path)))


def _checked_root(root: Element) -> Element:
    if root.tag != "root":
        remedy = 'A tree file is <root BTCPP_format="4"> with <BehaviorTree> elements inside.'
        raise InputError(root.problem(f"The outermost element is <{root.tag}>", remedy))
    return root


def _main_id(document: Document) -> str | None:
    if named := document.root.attributes.get("main_tree_to_execute"):
        if named in document.trees:
            return named
        cause = f"main_tree_to_execute names '{named}', but there is no such tree"
        document.problems.append(document.root.problem(cause, suggest(named, document.trees)))
        return None
    own = [name for name, tree in document.trees.items() if tree.file == document.root.file]
    candidates = own or list(document.trees)
    if len(candidates) > 1:
        subtrees = document.subtree_ids()
        candidates = [name for name in candidates if name not in subtrees]
    return candidates[0] if len(candidates) == 1 else None


def _frame_problems(element: Element) -> Iterator[Problem]:
    known = _ATTRIBUTES[element.tag]
    for name in element.attributes:
        is_foreign_note = name.startswith(("_", "xmlns", "xsi:")) and not near_name(name, ("_robot", "_tool"))
        if name not in known and not is_foreign_note:
            yield element.problem(f"<{element.tag}> has no attribute '{name}'", suggest(name, known))
    if text := element.text.strip():
        yield element.problem(f"Stray text {text[:40]!r} in <{element.tag}>", "Make it a <!-- comment -->.")


class _Reader:
    """Gathers a file and its includes into a document. A file that is included twice counts once."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._seen = document.included
        self._open: list[Path | None] = []
        self._elements = 0

    def absorb(self, root: Element, path: Path | None) -> None:
        self._elements += sum(1 for _ in root.walk())
        if self._elements > MAX_ELEMENTS:
            raise InputError(root.problem(f"The included files have more than {MAX_ELEMENTS} elements"))
        version = root.attributes.get("BTCPP_format", "3").strip()
        if version not in ("3", "4"):
            self._report(root, f"BTCPP_format is '{version}'", "Versions 3 and 4 can be read.")
        self._document.problems += _frame_problems(root)
        self._open.append(path.resolve() if path else None)
        for element in root.children:
            if element.tag == "BehaviorTree":
                self._document.problems += version3.upgrade(element) if version == "3" else []
                self._add_tree(element)
            elif element.tag == "include":
                self._include(element, path.parent if path else Path())
            elif element.tag == "TreeNodesModel":
                self._document.models |= {model.attributes.get("ID", ""): model for model in element.children}
            else:
                remedy = suggest(element.tag, ["BehaviorTree", "include", "TreeNodesModel"])
                self._report(element, f"<{element.tag}> cannot stand directly in <root>", remedy)
        self._open.pop()

    def _add_tree(self, element: Element) -> None:
        self._document.problems += _frame_problems(element)
        trees = self._document.trees
        name = element.attributes.setdefault("ID", f"BehaviorTree_{len(trees)}")
        if len(element.children) != 1:
            remedy = "Put them in a Sequence." if element.children else "Give it one."
            self._report(element, f"Tree '{name}' has {len(element.children)} root nodes, not one", remedy)
        if (first := trees.setdefault(name, element)) is not element:
            self._report(
                element, f"Tree '{name}' is also defined at {first.file}:{first.line}", "Rename one."
            )

    def _include(self, element: Element, folder: Path) -> None:
        self._document.problems += _frame_problems(element)
        path = self._included_path(element, folder)
        if path is None:
            return
        if path.resolve() in self._open:
            self._report(element, f"'{path.name}' includes itself: a cycle", "Remove this include.")
        elif path.resolve() not in self._seen:
            self._seen.add(path.resolve())
            if len(self._seen) > MAX_FILES:
                raise InputError(element.problem(f"More than {MAX_FILES} files are included", "Merge some."))
            try:
                root = _read_root(path)
            except InputError as error:
                self._document.problems += error.problems
            else:
                self.absorb(root, path)

    def _included_path(self, element: Element, folder: Path) -> Path | None:
        written, package = element.attributes.get("path"), element.attributes.get("ros_pkg")
        if not written:
            self._report(element, "<include> has no path", 'Write <include path="other.xml"/>.')
            return None
        if package is None or Path(written).is_absolute():
            folders = [folder, SHIPPED_FOLDER]
        elif not (folders := _package_folders(package)):
            remedy = "Source its workspace, or include the file by its path."
            self._report(element, f"The ROS package '{package}' is not installed", remedy)
            return None
        for base in folders:
            path = base / written.replace("\\", "/")
            if os.path.isfile(path):  # noqa: PTH113 (unlike Path's, it also answers for an over-long name)
                return path
        self._report(element, f"The included file '{written}' does not exist", f"Looked in '{folders[0]}'.")
        return None

    def _report(self, element: Element, cause: str, remedy: str) -> None:
        self._document.problems.append(element.problem(cause, remedy))


def _package_folders(package: str) -> list[Path]:
    """Where a ROS 2 package keeps its shared files."""
    if package == _OUR_PACKAGE:
        return [SHIPPED_FOLDER]
    prefixes = os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
    folders = [Path(prefix, "share", package) for prefix in prefixes if prefix]
    return list(filter(os.path.isdir, folders))
