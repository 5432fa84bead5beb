"""The report in Chromium, which Playwright drives.

Without either these tests are skipped, unless TOUSCHED_BROWSER names the browser to use.
"""

import importlib
import os
import re
import shutil
from dataclasses import replace

import pytest

import tousched as ts
from tests import samples

NAMED = os.environ.get("TOUSCHED_BROWSER")
USUAL = ("chromium-headless-shell", "chromium", "google-chrome")
HOSTILE = '</script><img src="x.png" onerror="document.title=1">'


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, [NAMED] if NAMED else USUAL)), None)
    if path is None:
        (pytest.fail if NAMED else pytest.skip)(f"{NAMED or 'Chromium'} is not installed")
    driver = (importlib.import_module if NAMED else pytest.importorskip)("playwright.sync_api")
    with driver.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a result's report. Any error, or any request but for the file, fails the test."""
    context = browser.new_context(offline=True, timezone_id="Asia/Tokyo")
    context.set_default_timeout(10_000)
    page, path = context.new_page(), tmp_path / "plan.html"
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(error))
    # What the page's own policy blocks is reported here.
    page.on("console", lambda message: errors.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(result):
        result.write(path)
        page.goto(path.as_uri())
        return page

    yield open_report
    context.close()
    assert (errors, requests) == ([], [path.as_uri()])


def view(page):
    times = re.findall(r"-?[\d,]+", page.locator("output").inner_text())
    return [int(time.replace(",", "")) for time in times]


def picture(page):
    page.evaluate("new Promise(requestAnimationFrame)")
    return page.locator(".lanes canvas").nth(2).evaluate("canvas => canvas.toDataURL()")


def point_at(page, minute, row):
    """In the machines' lane, whose rows begin 20 pixels down and 150 across."""
    lane = page.locator(".lanes canvas").nth(2)
    lane.evaluate("canvas => canvas.scrollIntoView({block: 'center'})")
    box, (start, end) = lane.bounding_box(), view(page)
    across = 150 + (minute - start) / (end - start) * (box["width"] - 150)
    page.mouse.move(x := box["x"] + across, y := box["y"] + 20 + 22 * (row + 0.5))
    return x, y


def listed(page):
    return page.locator("#details li b").all_inner_texts()


def test_an_order_is_found_and_explained_by_keyboard_alone(opened):
    result = samples.factory_result()
    page = opened(result)
    assert listed(page) == ["extra", "paint"]
    before = picture(page)
    page.keyboard.type("/LID")
    assert listed(page) == ["paint"]
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert page.locator("#details p").all_inner_texts() == str(result.explain("paint")).split("\n")
    assert listed(page) == ["cast", "paint", "Truck 1"]
    assert picture(page) != before
    assert view(page)[1] < 600
    page.keyboard.press("Escape")
    assert listed(page) == ["extra", "paint"]


def test_a_customer_leads_to_its_orders_and_those_to_their_truck(opened):
    page = opened(samples.factory_result())
    page.fill("#search", "south")
    page.press("#search", "Enter")
    assert page.inner_text("#details h3") == "Customer south"
    assert listed(page) == ["trim", "Truck 1"]
    page.click("#details li:has-text('Truck 1') button")
    assert listed(page) == ["trim", "spare", "paint"]


def test_keys_the_wheel_and_dragging_zoom_and_pan(opened):
    page = opened(samples.factory_result())
    assert view(page) == [0, 600]
    page.press(".lanes", "+")
    assert view(page) == [100, 500]
    page.press(".lanes", "ArrowRight")
    assert view(page) == [180, 580]
    x, y = point_at(page, 300, 0)
    to = point_at(page, 400, 0)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(*to)
    page.mouse.up()
    assert view(page) == pytest.approx([80, 480], abs=1)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.locator("output", has_not_text="minute 80 ").wait_for()
    page.keyboard.up("Control")
    start, end = view(page)
    assert (end - start, (300 - start) / (end - start)) == pytest.approx((283, 0.55), rel=0.02)
    page.click("text=Whole plan")
    assert view(page) == [0, 600]


def test_a_bar_tells_what_it_is_and_a_click_chooses_it(opened):
    page = opened(samples.factory_result())
    point_at(page, 400, 0)
    assert page.inner_text("#tip").startswith("Switched off")
    page.mouse.click(*point_at(page, 30, 0))
    assert page.inner_text("#details h3") == "Step cast"


def test_it_opens_at_now_on_the_plants_clock_across_a_clock_change(opened):
    jobs = [ts.Job(f"J{k}", 10, 1) for k in range(48)]
    result = samples.result(jobs=jobs, customers=[], **samples.SPRING)
    page = opened(replace(result, plan=replace(result.plan, now=130)))
    # It shows 160 minutes, from a twelfth of that before now. The clocks skip at minute 120.
    assert page.inner_text("output") == "Sun 29 Mar 01:57 to Sun 29 Mar 05:37"


def test_print_has_a_page_for_each_machine_and_one_list_can_be_printed_alone(opened):
    page = opened(samples.factory_result())

    def sheets():
        return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))

    assert sheets() >= 3
    page.emulate_media(media="print")
    assert not page.is_visible("#search")
    assert page.is_visible(".handout td:has-text('paint')")
    page.emulate_media(media="null")
    page.evaluate("window.print = () => {}; 0")
    page.click("summary:has-text('M2')")
    page.click(".handout[open] .print")
    assert sheets() == 1


def test_an_id_is_never_markup(opened):
    page = opened(samples.result_named(HOSTILE))
    page.fill("#search", HOSTILE)
    page.click("#details li:has-text('minute') button")
    assert page.inner_text("#details h3") == f"Order {HOSTILE}"
    assert (page.title(), page.locator("img").count()) == (HOSTILE, 0)
