import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

SEND_ABORT = """(url) => {
  const abort = { method: "POST", body: '{"action": "abort"}' };
  const ways = [{ mode: "no-cors" }, { headers: { "Content-Type": "application/json" } }];
  return Promise.allSettled(ways.map((way) => fetch(`${url}command`, { ...abort, ...way })));
}"""


def test_wait_breakpoint_step_and_resume(page, live_run, brief_failure, hostile):
    run = live_run("cabinet", "--tree", brief_failure, "--wait")
    page.goto(run.url)
    expect(page.locator("#outcome")).to_have_text("ready")
    page.click('.row[data-uid="3"] .breakpoint')
    dot = page.locator(".row.breaks .breakpoint")
    assert dot.evaluate("(dot) => getComputedStyle(dot, '::before').backgroundColor") == "rgb(210, 44, 44)"
    page.click("#live-pause")
    expect(page.locator("#cause")).to_contain_text(f"Paused at {hostile}")
    page.wait_for_timeout(600)  # twice as long as that node sleeps
    page.reload()
    expect(page.locator('.row[data-uid="3"]')).to_have_attribute("data-status", "running")

    page.click("#live-step")
    expect(page.locator("#cause")).to_contain_text("Paused at nap")
    expect(page.locator('.row[data-uid="3"]')).to_have_attribute("data-status", "success")
    page.keyboard.press("Space")
    assert run.result()["reason"] == "node_failed"

    # The server has gone, and the page is a replay.
    expect(page.locator("#outcome")).to_have_text("failed")
    expect(page.locator("#steering")).to_be_hidden()
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#transition")).to_contain_text("Inner succeeded")


def test_pause_and_abort_a_moving_robot(page, live_run):
    run = live_run("cabinet", "--wait")
    page.goto(run.url)
    page.click("#live-pause:text('Start')")
    page.click("#live-pause:text('Pause')")
    expect(page.locator("#outcome")).to_have_text("paused")
    page.click("#live-abort")
    expect(page.locator("#outcome")).to_have_text("aborted")
    assert (run.result()["reason"], run.process.returncode) == ("operator_abort", 1)


def test_the_page_says_when_the_run_has_died(page, live_run, tree_file):
    run = live_run("cabinet", "--tree", tree_file('<Sleep name="doze" msec="90000"/>'))
    page.goto(run.url)
    expect(page.locator("#cause")).to_have_text("Running doze.")
    run.process.kill()
    expect(page.locator("#cause")).to_contain_text("The connection to the run was lost")


def test_another_sites_page_cannot_command_it_even_with_the_address(page, live_run, brief_failure, tmp_path):
    run = live_run("cabinet", "--tree", brief_failure, "--wait")
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{other.server_port}/")
        page.evaluate(SEND_ABORT, run.url)
        other.shutdown()
    page.goto(run.url)
    page.click("#live-pause:text('Start')")
    assert run.result()["reason"] == "node_failed"
