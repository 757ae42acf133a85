"""Files written for BehaviorTree.CPP 3: rewritten where version 4 can say the same, else explained."""

from collections.abc import Iterator

from skills.errors import Problem
from trees.markup import Element

EXPLICIT_KINDS = ("Action", "Condition", "Control", "Decorator")

_RENAMED_NODES = {"SequenceStar": "SequenceWithMemory", "RetryUntilSuccesful": "RetryUntilSuccessful"}
_RENAMED_PORTS = {
    "Parallel": {
        "success_threshold": "success_count",
        "failure_threshold": "failure_count",
        "threshold": "success_count",
    },
    "SubTree": {"__shared_blackboard": "_autoremap"},
    "SubTreePlus": {"__autoremap": "_autoremap"},
}
_CHECK_REMEDY = 'Write <Precondition if="a == b" else="FAILURE"> in its place.'
_REMOVED_NODES = {
    "FallbackStar": "Write Fallback, which also resumes at its running child.",
    **{f"BlackboardCheck{kind}": _CHECK_REMEDY for kind in ("Int", "Double", "String", "Bool")},
}


def remedy_for_node(name: str) -> str | None:
    """What to write in place of a node that only version 3 had."""
    if name == "SubTreePlus":
        return "It belongs to version 3. Write SubTree, with _autoremap for __autoremap."
    if name in _RENAMED_NODES:
        return f"It belongs to version 3. Write {_RENAMED_NODES[name]}."
    return f"It belongs to version 3. {_REMOVED_NODES[name]}" if name in _REMOVED_NODES else None


def upgrade(element: Element) -> list[Problem]:
    """Rewrite a node and all below it in place. Version 4's own spellings are left as they are."""
    problems = list(_bare_remappings(element)) if element.tag == "SubTree" else []
    is_explicit = element.tag in EXPLICIT_KINDS
    name = element.attributes.get("ID", "") if is_explicit else element.tag
    if name == "Parallel" and "threshold" in element.attributes:  # it failed only once success was hopeless
        element.attributes.setdefault("failure_count", "-1")
    for old, new in _RENAMED_PORTS.get(name, {}).items():
        if old in element.attributes and new not in element.attributes:
            element.attributes[new] = element.attributes.pop(old)
    if name == "SetBlackboard" and "output_key" in element.attributes:
        element.attributes["output_key"] = element.attributes["output_key"].strip("{}")
    if name == "SubTreePlus":
        element.tag = "SubTree"
    elif name in _RENAMED_NODES:
        element.tag = _RENAMED_NODES[name]
        element.attributes.pop("ID", None)
    for child in element.children:
        problems += upgrade(child)
    return problems


def _bare_remappings(subtree: Element) -> Iterator[Problem]:
    for port, text in subtree.attributes.items():
        is_port = port not in ("ID", "name") and not port.startswith("_")
        if is_port and text.isidentifier() and text.casefold() not in ("true", "false"):
            yield subtree.problem(
                f'On a SubTree, {port}="{text}" names a key in version 3 but is plain text in version 4',
                f'Write {port}="{{{text}}}" for the key, or put BTCPP_format="4" on <root> for the text.',
            )
