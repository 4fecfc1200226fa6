"""The report in headless Chromium, read from a local file."""

import io
import shutil
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest
from PIL import Image

import mech3d
from mech3d.charts import Curves, Series
from mech3d.clearance import clearance
from mech3d.jobs.check import examine
from mech3d.jobs.present import report_page
from mech3d.render.report import notebook_html, report_html
from mech3d.render.style.theme import MARKED
from mech3d.synthesis import Achievement
from tests.dynamics.machines import arm
from tests.render.rigs import COUPLER, CRANK, FOUR_BAR, ROCKER, four_bar, post, where
from tests.support import need

FLAGS = (
    "--use-angle=swiftshader --enable-unsafe-swiftshader --disable-quic --no-first-run "
    "--disable-background-networking --disable-component-update --disable-sync"
)
# Markup, the end of the data's element, and a placeholder of the page's template.
AWKWARD = "</script><!--<img src=x><b id=leak>&amp; $title Ж"


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    need(chromium and find_spec("playwright"), "Chromium and playwright are not both installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS.split())


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page. At the end, none may have logged an error or asked for anything but itself."""
    context = browser.new_context(viewport={"width": 1000, "height": 640}, reduced_motion="reduce", offline=True)
    context.set_default_timeout(90_000)
    file, errors, requests = tmp_path / "report.html", [], []

    def open_page(html):
        file.write_text(html, encoding="utf-8")
        page = context.new_page()
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(file.as_uri())
        page.frames[-1].wait_for_selector("body[data-ready]")
        return page

    yield open_page
    context.close()
    assert errors == [] and requests == [file.as_uri()]


def settle(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def model(page):
    settle(page)
    return Image.open(io.BytesIO(page.locator("#model").screenshot()))


def cursors(page):
    """For each plot, the cursor's share of the way along the curve."""
    settle(page)
    return page.locator("svg.tied").evaluate_all(
        """(plots) => plots.map((plot) => {
            const box = plot.querySelector("path").getBBox();
            return (plot.querySelector(".cursor").x1.baseVal.value - box.x) / box.width;
        })"""
    )


def test_scrubbing_moves_the_model_and_every_cursor(show):
    page = show(report_html(four_bar()))
    assert all(len(where(model(page), colour)) > 500 for colour in (COUPLER, ROCKER))
    assert not page.locator("#no-webgl").is_visible()
    page.select_option("#subject", "point A")
    heights = []
    for share, y in ((0.25, "40.00"), (0.75, "−40.00")):
        page.fill("#scrub", str(share))
        assert cursors(page) == pytest.approx([share] * 4, abs=0.002)  # position to transmission angle
        assert page.locator("#chosen output").nth(1).inner_text() == y
        heights.append(where(model(page), CRANK)[:, 1].mean())
    assert heights[1] > heights[0] + 40
    assert page.inner_text("#reading").startswith("270.0°")


def test_a_plot_the_keys_and_play_move_the_run_and_a_drag_orbits(show):
    page = show(report_html(four_bar()))
    curve = page.locator("#chosen path").first.bounding_box()
    page.mouse.click(curve["x"] + curve["width"] / 2, curve["y"] + 5)
    assert cursors(page) == pytest.approx([0.5] * 4, abs=0.01)
    before = cursors(page)[0]
    page.keyboard.press("ArrowRight")
    assert cursors(page)[0] - before == pytest.approx(1 / 360, abs=3e-4)

    facing = len(where(model(page), COUPLER))
    page.mouse.move(400, 300)
    page.mouse.down()
    page.mouse.move(240, 300)  # nearly edge on
    page.mouse.up()
    assert len(where(model(page), COUPLER)) < 0.6 * facing

    reading = page.inner_text("#reading")
    page.click("#play")
    page.locator("#reading").filter(has_not_text=reading).wait_for()


def test_own_quantities_and_the_timing_diagram_share_the_cursor(show):
    page = show(report_html(four_bar(FOUR_BAR + '[quantities]\nlift = "A.y + 40"\n[film]\nlanes = ["lift", "A.x"]')))
    page.fill("#scrub", "0.25")
    assert cursors(page) == pytest.approx([0.25] * 3, abs=0.002)
    assert page.inner_text("#chosen output") == "80.00"
    texts = page.locator("svg[aria-label=timing] text").all_text_contents()
    assert texts[-5:] == ["lift [mm]", "80.00", "A.x [mm]", "0.00", "input [deg]"]
    assert page.locator("tr", has_text="lift [mm]").inner_text().split("\t")[1:] == ["0", "270.0°", "80", "90.0°", "80"]


def test_a_click_in_the_clearance_table_goes_to_that_pose(show):
    assembly = four_bar(extra=[post()])
    gaps = clearance(assembly)
    page = show(report_html(assembly, gaps))
    assert "Collision" in page.inner_text(".verdict.fails")
    assert cursors(page)[0] == pytest.approx(0.25, abs=0.03)  # it opens where the crank hits the post
    assert len(where(model(page), MARKED)) > 500
    pair = next(pair for pair in gaps.pairs if set(pair.parts) == {"post", "rocker"})
    row = page.locator("tr[data-time]", has_text=" · ".join(pair.parts))
    row.click()
    assert cursors(page)[0] == pytest.approx(pair.input / 360, abs=0.002)
    assert len(where(model(page), ROCKER)) == 0
    row.click()
    assert len(where(model(page), ROCKER)) > 500


def test_a_click_on_a_step_of_the_assembly_shows_its_parts_and_none_of_the_later_ones(show, tmp_path):
    assembly = mech3d.assemble("four-bar")
    colours = {part.name: part.colour for part in assembly.parts}
    (file,) = mech3d.export(assembly, tmp_path / "exported.html")
    page = show(file.read_text(encoding="utf-8"))
    links = ("crank", "rocker", "coupler")
    for link in links:
        page.locator("tr.step", has_text=f" {link}").click()
        picture = model(page)
        assert [other for other in links if len(where(picture, colours[other])) > 300] == [link]


def test_the_keyboard_can_go_through_the_clearance_table(show):
    assembly = four_bar()
    page = show(report_html(assembly, clearance(assembly)))
    rows = page.locator("tr[data-time]")
    rows.first.focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert [rows.nth(index).get_attribute("aria-selected") for index in (0, 1)] == ["false", "true"]


def test_scene_text_stays_text(show):
    text = FOUR_BAR.replace('"Rig"', f'"{AWKWARD}"\ndescription = "{AWKWARD}"').replace(" P =", f' "{AWKWARD}" =')
    assembly = replace(four_bar(text, extra=[post(f'">{AWKWARD}')]), notes=(AWKWARD,))
    figure = Achievement(name=AWKWARD, unit=AWKWARD, required=AWKWARD, published=None, achieved=1.25, met=False)
    panel = Curves(AWKWARD, AWKWARD, [Series(AWKWARD, np.arange(3), np.array([0, np.nan, 1]), "points")], AWKWARD)
    page = show(report_html(assembly, clearance(assembly), [figure], [panel]))
    assert page.title() == page.inner_text("h1") == page.inner_text("li") == AWKWARD
    assert page.locator("option", has_text=AWKWARD).count() == 1
    assert page.locator("#design text").last.text_content() == AWKWARD
    assert page.locator("tr.fails").first.inner_text().split("\t")[1:] == [AWKWARD, "1.25", "missed"]
    assert page.locator("#leak, img").count() == 0 and page.locator("script").count() == 3


def test_a_notebook_shows_the_same_page_in_a_frame(show):
    frame = show(f"<!DOCTYPE html><meta charset=utf-8>{notebook_html(four_bar())}").frames[-1]
    assert len(where(model(frame), COUPLER)) > 500


def test_the_report_of_a_long_run_stays_small():
    assert len(report_html(four_bar(FOUR_BAR + "stop = 36000")).encode()) < 3_000_000


def test_a_weak_part_is_flagged_and_its_row_goes_to_the_pose_of_its_polar_diagram(show):
    loads = {"pull": {"point": "A", "force": [0, -1e5]}}
    page = show(report_page(examine(arm({"start": 45, "stop": 300}, loads=loads)), None))
    assert "O shaft" in page.inner_text(".verdict.fails") and "Not rated: the frame" in page.inner_text("main")
    page.click("tr.fails")
    settle(page)
    assert page.inner_text("#reading").startswith("180.0°") and page.inner_text("#polar output") == "0, −100000"
