"""Puts the page's markup, style, script and data into one file that asks nothing of the network."""

import base64
import gzip
import hashlib
import html
import json
import re
from pathlib import Path
from string import Template
from typing import Any

from executive.recording.reader import Recording
from executive.viewer.digest import Digest

_STATIC = Path(__file__).parent / "static"
_STYLES = ("theme.css", "frame.css", "tree.css", "panels.css")
_IMPORT = re.compile(r'^import [^;]*? from "\./([\w.]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)


def replay_page(recording: Recording) -> str:
    tables = Digest().of(recording)
    name, results = recording.header["scenario"]["name"], tables["result"]["value"]
    ending = f"{results[0]['outcome']}. {results[0]['message']}" if results else "the recording breaks off."
    return _page(name, f"{name}: {ending}", {"header": recording.header, "tables": tables}, "'none'")


def live_page(header: dict[str, Any]) -> str:
    name = header["scenario"]["name"]
    data = {"header": header, "tables": Digest().of(Recording(header, ())), "live": True}
    return _page(name, f"{name}: a live run.", data, "'self'")


def _page(name: str, summary: str, data: dict[str, Any], may_connect_to: str) -> str:
    """The data is packed as base64, so no text of a user's can be taken for markup."""
    script, style = _script("main.js", set()), "".join(map(_read, _STYLES))
    packed = gzip.compress(json.dumps(data, separators=(",", ":")).encode(), 6, mtime=0)
    policy = (
        f"default-src 'none'; script-src {_fingerprint(script)}; style-src {_fingerprint(style)}; "
        f"img-src data:; connect-src {may_connect_to}; base-uri 'none'; form-action 'none'"
    )
    return Template(_read("page.template")).substitute(
        policy=policy,
        name=html.escape(name),
        summary=html.escape(summary),
        style=style,
        script=script,
        data=base64.b64encode(packed).decode(),
    )


def _script(module: str, included: set[str]) -> str:
    """A module after those that it imports. They share one scope, so their top-level names must differ."""
    if module in included:
        return ""
    included.add(module)
    source = _read(module)
    imported = "".join(_script(name, included) for name in _IMPORT.findall(source))
    return imported + _EXPORT.sub("", _IMPORT.sub("", source))


def _fingerprint(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def _read(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")
