"""Stepping from row to row, and the choices that the page and its address keep."""

import time
from decimal import Decimal

import pytest
from selenium.webdriver import Keys

pytestmark = pytest.mark.long

ARROWS = {Keys.RIGHT: 1, Keys.DOWN: 1, Keys.LEFT: -1, Keys.UP: -1}


def test_the_arrow_keys_step_after_a_click_on_a_curve_whatever_was_used_last(page):
    page.drag_across_curves()
    page.choose("function", "Q")
    page.click_curves()
    before = page.value("function"), page.span, page.run("return scrollY")
    assert page.span[1] - page.span[0] < 0.4
    for key, direction in ARROWS.items():
        place = Decimal(page.value("argument"))
        page.press(key)
        assert Decimal(page.value("argument")) == place + direction * Decimal("0.001")
    assert (page.value("function"), page.span, page.run("return scrollY")) == before


@pytest.mark.parametrize(
    ("fragment", "button", "rows"),
    [
        ("function=G0_asym&at=2.998", "next", "2.999 3.0 3.001"),
        ("function=G0_asym&at=3.001", "previous", "3.0 2.999"),
        ("table=n04&table=n05&at=4.998", "next", "4.999 5.0 5.001"),
        ("table=n04&table=n05&at=5.001", "previous", "5.0 4.999"),
        ("at=0.0012", "previous", "0.0011 0.001 0.00099 0.00098"),
        ("at=0.0099", "next", "0.01 0.011"),
        ("at=4.999", "next", "5.0 5.001 5.002"),
        ("at=4.3706", "next", "4.371 4.372"),
        ("at=4.3706", "previous", "4.37 4.369"),
        ("at=4.3704", "previous", "4.37 4.369"),
        ("at=8.999", "next", "9.0 9.0 9.0"),
    ],
)
def test_steps_visit_every_row_once_and_in_order(page, fragment, button, rows):
    page.open(fragment)
    places, cards = [], set()
    for _ in rows.split():
        page.click(f"#{button}")
        places.append(Decimal(page.value("argument")))
        cards.update(page.texts(".card"))
    assert places == list(map(Decimal, rows.split()))
    assert len(cards) == (1 if "8.999" in fragment else len(places))


def test_a_row_in_radians_is_short_in_the_box_and_has_both_units(page):
    page.choose("unit", "L")
    page.type_in("argument", "27.46")
    page.click("#next")
    assert page.value("argument") == "27.4638"
    assert page.texts(".card")[0].startswith("n04: the row at l/λ = 4.371 L ≈ 27.4638 radians")
    page.choose("unit", "l_over_lambda")
    assert page.value("argument") == "4.371"


def test_a_function_is_found_as_it_was_left_also_from_a_bookmark(page):
    page.choose("function", "Q")
    page.click("#table-5")
    page.drag_across_curves()
    page.click_curves()
    left = page.everything
    page.choose("function", "Si")
    page.click("#zoom-in")
    page.type_in("argument", "3", Keys.DOWN)
    visited = page.everything

    page.reopen()
    assert page.everything == visited
    page.choose("function", "Q")
    assert page.everything == left
    page.choose("function", "Si")
    assert page.everything == visited


def test_an_argument_that_was_edited_in_the_address_counts(page):
    page.open("in=n04&row=371&unit=l_over_lambda&at=6.5")
    assert page.texts("h3") == ["n06: the row at l/λ = 6.5"]


def test_the_zoom_stays_within_the_data(page):
    for button in ("zoom-in", "zoom-out", "zoom-out", "zoom-out"):
        page.click(f"#{button}")
    assert page.span == [0, 1]
    page.open("from=-3&to=0.5")
    assert page.span == [0, 0.5]


def test_a_held_key_rewrites_the_address_within_safaris_limit(page):
    page.open("function=Si&at=1")
    page.run(
        "window.rewrites = 0; const rewrite = history.replaceState.bind(history);"
        "history.replaceState = (...given) => { rewrites += 1; rewrite(...given); }"
    )
    page.click("#argument")
    start = time.monotonic()
    page.press(Keys.DOWN * 150)
    page.wait_for(lambda: page.saved["at"] == ["2.5"])
    # Safari allows 100 in 30 seconds.
    assert page.run("return rewrites") <= 35 + 2 * (time.monotonic() - start)


def test_a_length_is_carried_between_an_antennas_functions(page):
    for typed, name in (("4.37", "G0_asym"), (None, "G0"), ("6.1", "G0_asym"), ("8.2", "Q")):
        if typed:
            page.type_in("argument", typed)
        page.choose("function", name)
        assert page.texts("h3")[0].endswith(f"the row at l/λ = {typed or 4.37}")


def test_a_number_between_two_rows_is_plainly_marked(page):
    page.type_in("argument", "4.3706")
    assert "no row at l/λ = 4.3706" in page.find(".no-such-row").text
    page.press(Keys.DOWN)
    assert (page.value("argument"), page.texts(".no-such-row")) == ("4.371", [])


def test_a_row_of_a_table_that_is_not_drawn_says_so(page):
    page.type_in("argument", "5.37")
    assert "n05 is not drawn" in page.texts(".card")[0]
    page.click("#table-5")
    assert "not drawn" not in page.texts(".card")[0]
