import json
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LAPTOP = {"width": 1366, "height": 768}


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import expect, sync_playwright

    chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert chromium, "Run 'make test-browser', which installs Chromium."
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[*QUIET, "--disable-gpu"])


@pytest.fixture
def page(browser):
    """Any exception, and any breach of the page's own policy, fails the test."""
    page, errors = browser.new_page(viewport=LAPTOP), []
    page.on("pageerror", lambda error: errors.append(error.stack))
    page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
    yield page
    page.close()
    assert not errors


class LiveRun:
    def __init__(self, *arguments):
        command = [sys.executable, "-m", "executive.cli", "run", *map(str, arguments), "--live", "--json"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.url = next(line.split()[2] for line in self.process.stderr if line.startswith("Live at"))

    def result(self):
        return json.loads(self.process.communicate(timeout=120)[0])


@pytest.fixture
def live_run():
    with ExitStack() as stack:

        def start(*arguments):
            run = LiveRun(*arguments)
            stack.enter_context(run.process)
            stack.callback(run.process.kill)
            return run

        yield start
