"""A phone, the dark mode and the network, which only Chromium lets a test control."""

import json

import pytest

pytestmark = [pytest.mark.long, pytest.mark.parametrize("browser", ["chromium"], indirect=True)]


@pytest.fixture
def phone(page):
    tell = page.driver.execute_cdp_cmd
    metrics = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    tell("Emulation.setDeviceMetricsOverride", metrics)
    tell("Emulation.setTouchEmulationEnabled", {"enabled": True})
    page.open()
    yield page
    tell("Emulation.setTouchEmulationEnabled", {"enabled": False})
    tell("Emulation.clearDeviceMetricsOverride", {})


def box(page, selector):
    return page.run("return arguments[0].getBoundingClientRect().toJSON()", page.find(selector))


def touch(page, *heights):
    """Put a finger on the curves, move it through these heights on the screen, and lift it."""
    for step, y in enumerate([*heights, None]):
        kind = "touchEnd" if y is None else "touchMove" if step else "touchStart"
        points = [] if y is None else [{"x": 200 + 4 * step, "y": y}]
        page.driver.execute_cdp_cmd(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": points}
        )


def test_a_swipe_on_the_curves_scrolls(phone):
    start = box(phone, ".nsewdrag")["top"] + 40
    touch(phone, *(start - 20 * step for step in range(8)))
    phone.wait_for(lambda: phone.run("return scrollY") > 50)
    assert phone.span == [0, 1]


def test_a_tap_on_a_curve_brings_its_value_into_view(phone):
    assert box(phone, ".digits")["top"] > 700
    touch(phone, box(phone, ".nsewdrag")["top"] + 40)
    phone.wait_for(lambda: phone.value("argument"))
    assert 0 < box(phone, ".card")["top"] < box(phone, ".card")["bottom"] <= 700


def test_later_rows_stays_under_the_finger(phone):
    phone.run("arguments[0].scrollIntoView({block: 'center'})", phone.find("#later"))
    top = box(phone, "#later")["top"]
    for _ in range(2):
        phone.run("arguments[0].click()", phone.find("#later"))
        assert box(phone, "#later")["top"] == pytest.approx(top, abs=1)


def test_the_hint_and_the_keypad_fit_a_phone(phone):
    assert phone.texts(".stepping .hint")[0].startswith("Tap a curve")
    assert phone.find("#argument").get_property("inputMode") == ""


def test_a_long_name_fits_a_phones_width(phone):
    phone.click("#table-3")
    assert phone.run("return document.documentElement.scrollWidth") <= 360


def test_the_page_follows_the_dark_mode(page):
    backgrounds = "[getComputedStyle(document.documentElement).color, c.layout.plot_bgcolor]"
    light = page.plotted(backgrounds)
    features = [{"name": "prefers-color-scheme", "value": "dark"}]
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    page.open()
    dark = page.plotted(backgrounds)
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": []})
    assert (light, dark) == (["rgb(27, 31, 36)", "#ffffff"], ["rgb(228, 231, 235)", "#1e2227"])


def test_the_page_never_complains_and_asks_for_nothing_but_itself(page, address):
    log = page.driver.get_log
    log("performance"), log("browser")
    page.open()
    page.click_curves()
    page.choose("function", "Si")
    events = [json.loads(each["message"])["message"] for each in log("performance")]
    requests = [each["params"] for each in events if each["method"] == "Network.requestWillBeSent"]
    urls = {each["request"]["url"].partition("#")[0] for each in requests}
    assert {url for url in urls if not url.startswith("data:")} == {address}
    assert [each for each in log("browser") if each["level"] == "SEVERE"] == []
