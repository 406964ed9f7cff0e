"""The page, in a real Chromium."""

import csv
import json
import os
import shutil
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import tabgen
from tests.support import TABLES, program, rounded, true_parts

pytestmark = pytest.mark.long

NAME = '<img src=x onerror="alert(1)"> <!--<script> & λ'
FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking "
    "disable-component-update disable-sync window-size=1280,900"
)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    directory = tmp_path_factory.mktemp("page")
    odd = shutil.copy(TABLES / "n02.parquet", directory / f"{NAME}.parquet")
    names = ["n04", "n06", "n08", odd, "small", "n05", "sici", "vectors/ci", "vectors/g0"]
    return tabgen.export(names, directory / "t.html").as_uri()


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    flags = [*FLAGS.split(), f"user-data-dir={tmp_path_factory.mktemp('profile')}"]
    for flag in [*flags, "no-sandbox"] if os.geteuid() == 0 else flags:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def page(browser, address):
    """The page as it opens. It must never complain, or ask for anything but itself."""
    browser.get("about:blank")
    browser.get_log("performance")
    browser.get(address)
    yield browser
    events = [json.loads(each["message"])["message"] for each in browser.get_log("performance")]
    requests = [each["params"] for each in events if each["method"] == "Network.requestWillBeSent"]
    urls = {each["request"]["url"].partition("#")[0] for each in requests}
    assert {url for url in urls if not url.startswith("data:")} == {address}
    assert [each for each in browser.get_log("browser") if each["level"] == "SEVERE"] == []


def texts(page, selector):
    return [each.text for each in page.find_elements("css selector", selector)]


def type_in(page, name, *keys):
    field = page.find_element("id", name)
    field.send_keys(Keys.CONTROL, "a")
    field.send_keys(*keys)


def choose(page, name, value):
    Select(page.find_element("id", name)).select_by_value(value)


def plotted(page, expression):
    return page.execute_script(f"const c = document.getElementById('curves'); return {expression}")


def stored(name, row):
    with (TABLES / f"{name}.csv").open() as file:
        cells = list(csv.DictReader(file))[row]
    return [cells["G0_re"], cells["G0_im"]]


def test_a_typed_argument_gives_the_nearest_row_with_the_csvs_digits(page):
    choose(page, "unit", "offset")
    type_in(page, "argument", "0,3704")
    assert texts(page, ".digits") == [*stored("n04", 370), *stored("n06", 370), *stored("n08", 370)]
    assert texts(page, "h3")[0] == "n04: the nearest row is at l/λ = 4.37"
    choose(page, "unit", "l_over_lambda")
    type_in(page, "argument", "4.249", Keys.DOWN)
    assert "on a pole" in texts(page, ".card")[0]
    assert texts(page, ".current")[0] == "4.25 pole pole"


def test_the_button_copies_all_the_digits(page):
    type_in(page, "argument", "4.1")
    page.find_element("css selector", ".value button").send_keys(Keys.ENTER)
    type_in(page, "argument", Keys.CONTROL, "v")
    assert page.find_element("id", "argument").get_attribute("value") == stored("n04", 100)[0]


@pytest.mark.parametrize("digits", [1, 7, 39])
def test_listed_digits_are_correctly_rounded_also_from_a_tie(page, digits):
    choose(page, "unit", "offset")
    type_in(page, "argument", "0.1")
    type_in(page, "digits", str(digits))
    rows = [row.split() for row in texts(page, "tbody tr")]
    assert len(rows) == 45
    for x, *parts in rows:
        true = true_parts("G0", Fraction(x), True, 200)
        assert list(map(Decimal, parts)) == [rounded(part, digits) for part in true]


def test_the_curves_break_at_the_pole_and_are_not_flattened_by_it(page):
    heights, (low, high) = plotted(page, "[c.data[0].y, c.layout.yaxis.range]")
    assert heights[250] is None
    assert high - low < 500 < max(filter(None, heights))


def test_a_click_and_a_drag_are_kept_in_the_address(page):
    area = page.find_element("css selector", ".nsewdrag")
    ActionChains(page).move_to_element_with_offset(area, 60, 0).pause(0.3).click().perform()
    typed = page.find_element("id", "argument").get_attribute("value")
    assert (int(float(typed)) in (4, 6, 8), 0.5 < float(typed) % 1 < 0.75) == (True, True)
    drag = ActionChains(page).pause(0.4).move_to_element_with_offset(area, 20, 0).click_and_hold()
    drag.move_by_offset(60, 0).move_by_offset(60, 0).release().pause(0.3).perform()
    choose(page, "function", "M")

    span = "return document.getElementById('curves').layout.xaxis.range"
    before = texts(page, ".card"), page.execute_script(span)
    assert before[1][1] - before[1][0] < 0.4
    page.refresh()
    assert (texts(page, ".card"), page.execute_script(span)) == before


def test_a_files_name_stays_text_at_a_phones_width(page):
    metrics = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    page.refresh()
    page.find_element("id", "table-3").send_keys(Keys.SPACE)
    overflow = page.execute_script("return document.documentElement.scrollWidth - innerWidth")
    titles = texts(page, "h3")
    page.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert (titles[3].startswith(NAME), page.find_elements("tag name", "img")) == (True, [])
    assert overflow <= 0


@pytest.mark.parametrize(
    ("unit", "typed", "answer"),
    [
        ("l_over_lambda", "5.37", "n05: the row at l/λ = 5.37"),
        ("l_over_lambda", "0.37", "small: the row at l/λ = 0.37"),
        ("l_over_lambda", "5", "n04: the row at l/λ = 5.0"),
        ("l_over_lambda", "12.5", "l/λ = 12.5 is outside the tables"),
        ("l_over_lambda", "3.5", "l/λ = 3.5 is outside the tables"),
        ("offset", "5.37", "l/λ − n = 5.37 is outside the tables"),
        ("l_over_lambda", "five", "Type a number"),
    ],
)
def test_the_lookup_answers_what_was_typed(page, unit, typed, answer):
    choose(page, "unit", unit)
    type_in(page, "argument", typed)
    [found] = texts(page, "h3, .problem")
    assert found.startswith(answer)


def test_the_integrals_come_from_their_table_and_a_vector_shows_its_exact_argument(page):
    choose(page, "function", "Ci")
    type_in(page, "argument", "0.1")
    assert texts(page, "h3") == ["sici: the row at L = 0.1"]
    assert Decimal(*texts(page, ".digits")) == rounded(*true_parts("Ci", "0.1", bits=200), 40)

    page.find_element("id", "table-7").click()
    type_in(page, "argument", "0.6165054856207163")
    [card] = texts(page, ".card")
    assert ((0.6165054856207163).hex() in card, "only rounds to that double" in card) == (
        True,
        True,
    )
    assert (0.6165054856207163).hex() in texts(page, ".current")[0]
    assert plotted(page, "c.data.map((trace) => trace.mode)") == ["lines", "markers"]


def test_the_zoom_stays_within_the_data(page):
    for button in ("zoom-in", "zoom-out", "zoom-out", "zoom-out"):
        page.find_element("id", button).click()
    assert plotted(page, "c.layout.xaxis.range") == [0, 1]
    page.execute_script("location.hash = 'from=-3&to=0.5'")
    page.refresh()
    assert plotted(page, "c.layout.xaxis.range") == [0, 0.5]


def test_each_table_keeps_a_colour_of_its_own(page):
    colours = "Object.fromEntries(c.data.map((trace) => [trace.name, trace.line.color]))"
    before = plotted(page, colours)
    for index in (0, 3, 4, 5, 8):
        page.find_element("id", f"table-{index}").click()
    after = plotted(page, colours)
    assert (after["1"], len({before["0"], *after.values()})) == (before["1"], 7)


def test_the_page_follows_the_dark_mode(page):
    backgrounds = "[getComputedStyle(document.documentElement).color, c.layout.plot_bgcolor]"
    light = plotted(page, backgrounds)
    features = [{"name": "prefers-color-scheme", "value": "dark"}]
    page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    page.refresh()
    dark = plotted(page, backgrounds)
    page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": []})
    assert (light, dark) == (["rgb(27, 31, 36)", "#ffffff"], ["rgb(228, 231, 235)", "#1e2227"])


def test_the_curves_are_sketched_before_plotly_has_loaded(browser, address, tmp_path):
    page = Path(url2pathname(urlparse(address).path)).read_text()
    (tmp_path / "t.html").write_text(page[: page.rindex("<script>\n")].replace("DOMContent", ""))
    browser.get((tmp_path / "t.html").as_uri())
    paths = browser.find_elements("css selector", ".sketch path")
    # Each curve begins once, and again after each of its two poles.
    assert [path.get_attribute("d").count("M") for path in paths] == [3] * 6
