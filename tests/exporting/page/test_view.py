"""What the picture shows, and that the controls tell the truth and stay where they are."""

import io
import math
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image
from scipy import special
from selenium.webdriver import Keys

pytestmark = pytest.mark.long


def shares_of_the_height(page, places, axis="yaxis", trace=0):
    """How far up its panel the curve is at the rows nearest to these places, from 0 to 1."""
    x, y, (low, high) = page.plotted(
        f"[c.data[{trace}].x, c.data[{trace}].y, c.layout.{axis}.range]"
    )
    rows = (min(range(len(x)), key=lambda i: abs(x[i] - place)) for place in places)
    return [(y[row] - low) / (high - low) for row in rows]


@pytest.mark.parametrize(
    ("name", "title", "true"),
    [
        ("Ei", "Ei, signed logarithmic", special.expi),
        ("E1", "E1, logarithmic", special.exp1),
        ("Shi", "Shi, signed logarithmic", lambda x: special.shichi(x)[0]),
        ("Chi", "Chi, signed logarithmic", lambda x: special.shichi(x)[1]),
    ],
)
def test_an_exponential_integral_shows_all_along_and_its_labels_are_true(page, name, title, true):
    page.choose("function", name)
    assert page.texts(".ytitle") == [title]
    shares = shares_of_the_height(page, [0.01, 2, 10, 20, 30, 45])
    assert all(0 < share < 1 for share in shares)
    assert all(abs(a - b) > 0.05 for a, b in pairwise(shares))

    x, y, heights, labels = page.plotted(
        "[c.data[0].x, c.data[0].y, c.layout.yaxis.tickvals, c.layout.yaxis.ticktext]"
    )
    for height, label in zip(heights, labels, strict=True):
        for place in (0.01, 0.3, 0.6, 5, 44):
            is_above = true(place) > float(label.replace("−", "-"))
            assert (y[x.index(place)] > height) == is_above


@pytest.mark.parametrize(
    ("fragment", "places"),
    [
        ("from=0.28&to=0.51", [0.28, 0.3, 0.33, 0.4, 0.51]),
        ("function=M&table=tiny&from=1e-6&to=3e-6", [1.01e-6, 2.9e-6]),
    ],
)
def test_the_height_fits_a_zoom(page, fragment, places):
    page.open(fragment)
    traces = page.plotted("c.data.length")
    for axis, trace in (("yaxis", 0), ("yaxis2", traces // 2)):
        shares = shares_of_the_height(page, places, axis, trace)
        assert 0 < min(shares) < max(shares) - 0.3 < max(shares) < 1


def test_a_zoom_between_two_rows_shows_their_line(page):
    page.open("function=Si&from=1.004&to=1.006")
    low, high = page.plotted("c.layout.yaxis.range")
    assert low < special.sici(1.005)[0] < high < low + 0.003


def test_down_changes_the_unit_and_not_the_number(page):
    page.type_in("argument", "0.37")
    page.actions().key_down(Keys.SHIFT).send_keys(Keys.TAB).key_up(Keys.SHIFT).perform()
    page.press(Keys.DOWN)
    assert (page.value("unit"), page.value("argument")) == ("L", "0.37")


@pytest.mark.parametrize("label", [0, 2, -1])
def test_a_click_on_a_label_of_the_axis_does_nothing(page, label):
    page.type_in("argument", "4.37")
    before = page.everything
    page.click_over(page.driver.find_elements("css selector", ".xtick text")[label])
    assert (page.everything, page.texts(".plugin-editable")) == (before, [])


def test_the_zoom_follows_the_row(page):
    page.open("from=0.36&to=0.375&at=4.374")
    for act, place in (
        (lambda: [page.click("#next") for _ in range(3)], 0.377),
        (lambda: page.type_in("argument", "4.8"), 0.8),
    ):
        act()
        low, high = page.span
        assert low < place < high
        assert math.isclose(high - low, 0.015)
        assert page.plotted("c.layout.shapes[0].x0") == place


def test_copy_keeps_the_focus_and_only_the_last_one_says_copied(page):
    page.type_in("argument", "4.37")
    page.press(Keys.TAB * 3, Keys.ENTER)
    page.wait_for(lambda: page.texts(".value button") == ["Copied", "Copy"])
    page.press(Keys.TAB, Keys.ENTER)
    page.wait_for(lambda: page.texts(".value button") == ["Copy", "Copied"])
    page.press(Keys.DOWN, Keys.DOWN)
    assert page.value("argument") == "4.372"
    assert page.run("return document.activeElement.ariaLabel") == "Copy Im G0 of n04"


@pytest.mark.parametrize(
    ("typed", "shown", "words"), [("0", "1", "1 digit"), ("50", "40", "40 digits")]
)
def test_the_box_of_digits_agrees_with_the_list(page, typed, shown, words):
    page.type_in("digits", typed)
    assert (page.value("digits"), page.texts("caption")[0]) == (shown, f"n04, to {words}")


def test_what_the_tables_cover_is_joined_and_in_order(page):
    page.type_in("argument", "12")
    assert page.texts(".problem")[0].endswith("to 3.0 and 4.0 to 7.0 and 8.0 to 9.0.")


def test_a_half_typed_number_leaves_the_zoom_alone(page):
    page.open("from=0.32&to=0.4")
    page.click("#argument")
    for key in "4.39":
        page.press(key)
        assert page.span == [0.32, 0.4]
    page.type_in("argument", "6", Keys.ENTER)
    assert page.span[0] == 0


@pytest.mark.parametrize(
    ("zoom", "place"), [("from=0.22&to=0.7", 0.224), ("from=0.3&to=0.77", 0.768)]
)
def test_a_short_branch_beyond_a_pole_shows(page, zoom, place):
    page.open(zoom)
    for axis, trace in (("yaxis", 0), ("yaxis2", 3)):
        assert all(0 < each < 1 for each in shares_of_the_height(page, [place, 0.5], axis, trace))


def test_the_curves_show_that_they_have_the_focus(page):
    def ring_pixels():
        picture = Image.open(io.BytesIO(page.driver.get_screenshot_as_png())).convert("RGB")
        return (np.asarray(picture) == (0x00, 0x72, 0xB2)).all(axis=2).sum()

    page.click("#zoom-all")
    before = ring_pixels()
    page.press(Keys.TAB)
    assert page.run("return document.activeElement.id") == "curves"
    page.wait_for(lambda: ring_pixels() - before > 4 * page.find("#curves").size["width"])
