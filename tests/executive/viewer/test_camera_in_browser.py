import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_the_page_waits_for_a_click_and_then_shows_what_was_chosen(page, live_run, tree_file):
    settings = ["task.find=click", "robot.start.distance=1.5", "limits.time=8"]
    run = live_run("cabinet", "--tree", tree_file("<FindHandle/>"), *(f"--set={each}" for each in settings))
    page.goto(run.url)
    caption = page.locator("#camera figcaption")
    expect(caption).to_have_text("Camera head: click on the handle")
    page.click("#not-in-view")
    expect(caption).to_have_text("Camera wrist: click on the handle")
    page.wait_for_timeout(8000)  # Waiting for the user does not count against the time limit.

    # The bar is straight ahead, and a little below the lens.
    point = page.locator("#camera svg").evaluate(
        "(svg) => new DOMPoint(321, 301).matrixTransform(svg.getScreenCTM()).toJSON()"
    )
    page.mouse.click(point["x"], point["y"])
    result = run.result()
    assert result["outcome"] == "done" and result["nodes"] == ["FindHandle"]
    expect(caption).to_have_text("Camera wrist: 1 seen, 1 chosen")
    expect(page.locator("#camera .chosen")).to_have_count(1)
    page.keyboard.press("Home")
    expect(caption).to_have_text("Camera head: no handle")
