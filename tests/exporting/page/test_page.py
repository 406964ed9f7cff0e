"""The page's values and curves."""

import csv
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from selenium.webdriver import Keys

import tabgen
from tests.exporting.page.reader import ODD_NAME
from tests.support import TABLES, rounded, true_parts

pytestmark = pytest.mark.long


def stored(name, row):
    with (TABLES / f"{name}.csv").open() as file:
        cells = list(csv.DictReader(file))[row]
    return [cells["G0_re"], cells["G0_im"]]


def test_a_typed_argument_gives_the_nearest_row_with_the_csvs_digits(page):
    page.choose("unit", "offset")
    page.type_in("argument", "0,3704")
    assert page.texts(".digits") == [*stored("n04", 370), *stored("n06", 370), *stored("n08", 370)]
    assert page.texts("h3")[0] == "n04: the nearest row is at l/λ = 4.37"
    page.choose("unit", "l_over_lambda")
    page.type_in("argument", "4.249", Keys.DOWN)
    assert "on a pole" in page.texts(".card")[0]
    assert page.texts(".current")[0] == "4.25 pole pole"


def test_the_button_copies_all_the_digits(page):
    page.type_in("argument", "4.1")
    page.click(".value button")
    page.wait_for(lambda: page.texts(".value button")[0] == "Copied")
    page.type_in("argument")
    page.press_control("v")
    assert page.value("argument") == stored("n04", 100)[0]


def test_listed_digits_are_correctly_rounded_also_from_a_tie(page):
    page.choose("unit", "offset")
    page.type_in("argument", "0.1")
    for digits in (1, 7, 39):
        page.type_in("digits", str(digits))
        rows = [row.split() for row in page.texts("tbody tr")]
        assert len(rows) == 45
        for x, *parts in rows:
            true = true_parts("G0", Fraction(x), True, 200)
            assert list(map(Decimal, parts)) == [rounded(part, digits) for part in true]


def test_the_lookup_answers_what_was_typed(page):
    for unit, typed, answer in [
        ("l_over_lambda", "5.37", "n05: the row at l/λ = 5.37"),
        ("l_over_lambda", "0.37", "small: the row at l/λ = 0.37"),
        ("l_over_lambda", "5", "n04: the row at l/λ = 5.0"),
        ("l_over_lambda", "17/4", "n04: the row at l/λ = 4.25"),
        ("l_over_lambda", "4.2500000000000001", "n04: the nearest row is at l/λ = 4.25"),
        ("l_over_lambda", "4.2505000000000001", "n04: the nearest row is at l/λ = 4.251"),
        ("l_over_lambda", "9.0000000000000001", "l/λ = 9.0000000000000001 is outside"),
        ("l_over_lambda", "12.5", "l/λ = 12.5 is outside the tables"),
        ("l_over_lambda", "3.5", "l/λ = 3.5 is outside the tables"),
        ("offset", "5.37", "l/λ − n = 5.37 is outside the tables"),
        ("l_over_lambda", "five", "Type a number"),
        ("l_over_lambda", "1/0", "Type a number"),
    ]:
        page.choose("unit", unit)
        page.type_in("argument", typed)
        [found] = page.texts("h3, .problem")
        assert found.startswith(answer)


def test_arguments_that_share_a_double_keep_their_own_rows(page, tmp_path):
    points = ["1.00000000000000000003", "1.00000000000000000001", "1.00000000000000000002", "4/3"]
    table = tabgen.write_table(tmp_path / "t.parquet", radians=points, functions="Si", jobs=1)
    page.address = tabgen.export(table, tmp_path / "t.html").as_uri()
    page.open()
    page.type_in("argument", points[1])
    for point in sorted(points):
        assert Fraction(page.value("argument")) == Fraction(point)
        assert Decimal(*page.texts(".digits")) == rounded(*true_parts("Si", point, bits=200), 40)
        page.press(Keys.DOWN)


def test_the_integrals_have_the_argument_x_and_a_vector_shows_its_exact_one(page):
    page.choose("function", "Ci")
    page.type_in("argument", "0.1")
    assert page.texts("h3") == ["sici: the row at x = 0.1"]
    assert page.texts(".xtitle, th:first-child") == ["x", "x"]
    assert Decimal(*page.texts(".digits")) == rounded(*true_parts("Ci", "0.1", bits=200), 40)

    page.click("#table-7")
    page.type_in("argument", "0.6165054856207163")
    [card], exact = page.texts(".card"), (0.6165054856207163).hex()
    assert exact in card
    assert "only rounds to that double" in card
    assert exact in page.texts(".current")[0]
    assert page.plotted("c.data.map((trace) => trace.mode)") == ["lines", "markers"]


def test_the_curves_break_at_the_pole_and_are_not_flattened_by_it(page):
    heights, (low, high) = page.plotted("[c.data[0].y, c.layout.yaxis.range]")
    assert heights[250] is None
    assert high - low < 500 < max(filter(None, heights))


def test_the_hover_label_has_the_table_and_the_sign_on_a_logarithmic_axis(page):
    page.open("function=M&table=tiny")
    label = page.point_at_curves().replace("−", "-")
    place, value = label.removeprefix("tiny, l/λ = ").split("Re M ≈ ")
    assert Decimal(value) == rounded(true_parts("M", place, True, 200)[0], 4) < 0
    page.click_curves()
    # These rows are less than a pixel apart.
    assert float(page.value("argument")) == pytest.approx(float(place), rel=0.05)


def test_each_line_has_a_name_dashes_and_a_lasting_colour_of_its_own(page):
    colours = "Object.fromEntries(c.data.map((trace) => [trace.name, trace.line.color]))"
    before = page.plotted(colours)
    for index in (0, 3, 4, 5, 9):
        page.click(f"#table-{index}")
    after = page.plotted(colours)
    assert (after["n06"], len({before["n04"], *after.values()})) == (before["n06"], 7)
    assert len(set(page.plotted("c.data.map((trace) => trace.line.dash)"))) == 6
    assert page.texts(".legendtext") == ["n06", "n08", ODD_NAME, "small", "n05", "tiny"]


def test_a_files_name_stays_text(page):
    for index in (3, 0, 1, 2):
        page.click(f"#table-{index}")
    assert page.texts("h3")[0].startswith(ODD_NAME)
    assert page.point_at_curves().startswith(ODD_NAME)
    assert page.texts("img") == []


def test_the_curves_are_sketched_before_plotly_has_loaded(browser, address, tmp_path):
    page = Path(url2pathname(urlparse(address).path)).read_text()
    (tmp_path / "t.html").write_text(page[: page.rindex("<script>\n")].replace("DOMContent", ""))
    browser.get((tmp_path / "t.html").as_uri())
    paths = browser.find_elements("css selector", ".sketch path")
    # Each curve begins once, and again after each of its two poles.
    assert [path.get_attribute("d").count("M") for path in paths] == [3] * 6
