"""From a file to a SWMM storm, in a real browser."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from hyeto.formats.writers.plain import write_plain
from tests.support.data import stormy_record
from tests.support.stack import unavailable
from tests.web.support import embedded_only

pytestmark = pytest.mark.slow

NAME = '<img src=x onerror=alert(1)> $\\frac$ & "Co" </title>'
PATIENCE_MS = 60_000
"""It only keeps a broken test from hanging."""


@pytest.fixture
def page():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        unavailable("no chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-gpu", "--disable-quic"]
        )
        page = browser.new_page(viewport={"width": 360, "height": 740})
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        yield page
        browser.close()


def press(page, name):
    page.get_by_role("button", name=name).press("Enter")


def fits(page):
    return page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")


@embedded_only
def test_a_file_becomes_a_swmm_storm_by_keyboard_on_a_narrow_screen(stack, page):
    faults, requests = [], []
    page.on("console", lambda said: said.type == "error" and faults.append(said.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))
    record = stormy_record()

    # It counts tips and does not say how large they are, so the reader has to ask.
    doubtful = b"time,tips\n2001-01-01 00:00,1\n2001-01-01 01:00,0\n2001-01-01 02:00,2\n"
    page.goto(stack.url)
    page.get_by_label("Name of the gauge").fill(NAME)
    chooser = page.locator("input[type=file]")
    chooser.set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": doubtful})
    expect(page.locator("[name=tip_mm]")).to_be_focused()
    expect(page.get_by_role("alert")).to_contain_text("tip_mm")
    page.keyboard.type("0.2")
    press(page, "Check the file")
    expect(page.locator("#reading")).to_contain_text("0.6 mm")

    page.locator("[name=tip_mm]").clear()
    expect(page.get_by_role("button", name="Import as shown")).to_be_hidden()
    chooser.set_input_files(
        {"name": "<b>.csv", "mimeType": "text/csv", "buffer": write_plain(record)}
    )
    expect(page.locator("#reading")).to_contain_text(f"{record.depth_mm.sum():,.1f} mm")
    expect(page.locator("#reading h2")).to_have_text("How <b>.csv was read")
    (gauge,) = stack.api.read("gauges", name=NAME)["items"]
    assert gauge["record"] is None and fits(page)

    press(page, "Import as shown")
    expect(page.locator("h1")).to_have_text(NAME)
    page.wait_for_load_state()
    assert fits(page)
    page.get_by_text("Options", exact=True).press("Enter")
    page.get_by_label("Durations (minutes)").fill("120, 360")
    page.get_by_label("Return periods (years)").fill("10 25")
    press(page, "Run a study")
    expect(page.get_by_role("heading", name="Design depths")).to_be_visible()
    page.wait_for_load_state()
    expect(page.locator("h1")).to_have_text(NAME)
    assert page.locator("#depths img").first.evaluate("image => image.decode().then(() => true)")
    assert fits(page)

    page.get_by_label("Durations (minutes)").fill("360")
    page.get_by_label("Return periods (years)").fill("25")
    page.locator("select[name=shape]").select_option("chicago")
    press(page, "Make the storm")
    page.get_by_role("button", name="Download the storm").wait_for()
    page.wait_for_load_state()
    page.locator("select[name=format]").select_option("swmm-dat")
    with page.expect_download() as saved:
        press(page, "Download the storm")
    expect(page.get_by_role("alert")).to_contain_text("[RAINGAGES]")
    assert fits(page)

    (table,) = stack.api.read("ddf-tables", gauge_id=gauge["id"])["items"]
    cell = {"duration_minutes": 360, "return_period_years": 25}
    depth_mm = stack.api.read(f"ddf-tables/{table['id']}/depth", **cell)["depth_mm"]
    rows = [row for row in Path(saved.value.path()).read_text().splitlines() if row[0] != ";"]
    assert saved.value.suggested_filename.endswith(".dat")
    assert sum(float(row.split()[-1]) for row in rows) == pytest.approx(depth_mm, abs=0.01)

    assert faults == []
    assert [url for url in requests if not url.startswith(f"{stack.url}/")] == []
