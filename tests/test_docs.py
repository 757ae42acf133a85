"""Runs the manual: a page's `sh` blocks in order, in a folder with only what the page says to save."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
TO_SAVE = re.compile(r"\b[Ss]ave\b[^`]*\bas\s+`([\w.-]+)`[^`\n]*\n+\Z")
MAKE = re.compile(r"^make +([\w-]+).*$", re.MULTILINE)
LINK = re.compile(r"\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)")
SHELL_PAGES = [page for page in PAGES if "\n```sh\n" in page.read_text()]


def name(page):
    return page.name


@pytest.mark.slow
@pytest.mark.parametrize("page", SHELL_PAGES, ids=name)
def test_every_command_succeeds(page, tmp_path):
    text, targets = page.read_text(), re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    (tmp_path / ".venv").symlink_to(sys.prefix)  # what `make` would have installed
    search = {
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
        "PYTHONPATH": str(ROOT),
    }
    for block in FENCE.finditer(text):
        language, body = block.groups()
        if file := TO_SAVE.search(text[: block.start()]):
            (tmp_path / file[1]).write_text(body)
        elif language == "sh":
            # These install the project or run these very tests, so they need only exist.
            assert set(MAKE.findall(body)) <= set(targets)
            shell = ["bash", "-euo", "pipefail", "-c", MAKE.sub("", body)]
            done = subprocess.run(
                shell,
                cwd=tmp_path,
                env=os.environ | search,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                timeout=600,
            )
            assert done.returncode == 0, f"{body}\n{done.stdout}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_every_link_leads_somewhere(page):
    for path, anchor in LINK.findall(FENCE.sub("", page.read_text())):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]
