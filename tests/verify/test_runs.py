"""The proof of many rows at once: its enclosures, its margins, and that it finds any one fault."""

import math
import random
from fractions import Fraction
from functools import cache

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from flint import arb, ctx, fmpq

import tabgen
from tabgen.verify import columns, rows, taylor_models
from tabgen.verify.arb_formulas import Point
from tabgen.verify.arb_series import Envelope, Expansion
from tabgen.verify.taylor_models import Enclosures, EvenRun, ScatteredRun, enclose
from tests.support import TABLES, WITH_FORMULAS, fraction_of, rounded

WITH_SERIES = [function for function in WITH_FORMULAS if hasattr(Expansion, function.name)]


def worst_share_of_the_bound(function, run, terms, bits):
    [parts] = enclose(run, [function.name], terms, bits)
    shares = []
    points = getattr(run, "points", None) or [run.start + k * run.step for k in range(run.rows)]
    for row, x in enumerate(points):
        with ctx.workprec(400):
            point = Point(x, run.in_wavelengths)
            factor = point.c * point.c if function.has_poles else 1
            true = [fraction_of(part * factor) for part in point.parts(function.name)]
        for (numbers, error, scale), value in zip(parts, true, strict=True):
            shares.append(abs(numbers[row] - value * 2**scale) / error)
    return max(shares)


@pytest.mark.parametrize("function", WITH_SERIES, ids=lambda function: function.name)
@pytest.mark.parametrize("in_wavelengths", [False, True])
@pytest.mark.parametrize(("terms", "bits"), [(2, 60), (3, 60), (6, 60), (12, 6), (40, 100)])
def test_the_enclosures_hold_at_low_order_and_precision(function, in_wavelengths, terms, bits):
    draws = random.Random(f"{function.name} {terms}")
    for start in (Fraction(draws.randint(1, 999), 997), Fraction(draws.randint(999, 40_000), 997)):
        step = Fraction(min(start, 1), draws.choice([300, 3000]))
        scattered = sorted(start + step * Fraction(draws.randint(0, 600), 101) for _ in range(5))
        for run in EvenRun(start, step, 7, in_wavelengths), ScatteredRun(scattered, in_wavelengths):
            assert worst_share_of_the_bound(function, run, terms, bits) <= 1


@pytest.mark.parametrize("bits", [3, 8, 20])
def test_the_bound_covers_the_worst_coefficients_and_the_floors(bits):
    """Each true coefficient is at the edge of its ball, and the powers of t are near 1."""
    middles, radius = [Fraction(1000, 3) * k for k in range(12)], Fraction(1, 2**bits)
    offsets = [1 - Fraction(k, 997) for k in range(60)]
    powers = (
        taylor_models._powers([fmpq(*t.as_integer_ratio()) for t in offsets], len(middles), bits)
        .transpose()
        .tolist()
    )
    with ctx.workprec(200):
        for scale in (0, 10**6):
            balls = [arb(float(x), float(scale * radius)) for x in middles]
            bound = fraction_of(taylor_models._error(balls, arb(0), bits).upper())
            whole = [int(taylor_models._floor(ball.mid(), bits)) for ball in balls]
            errors = [
                sum((x + scale * radius) * t**k for k, x in enumerate(middles)) * 2**bits
                - Fraction(sum(a * int(p) for a, p in zip(whole, row, strict=True)), 2**bits)
                for t, row in zip(offsets, powers, strict=True)
            ]
            assert bound / 4 < max(errors) <= bound


@pytest.mark.parametrize("function", WITH_SERIES, ids=lambda function: function.name)
def test_without_the_remainder_they_do_not(function, monkeypatch):
    error = taylor_models._error
    monkeypatch.setattr(taylor_models, "_error", lambda terms, _, bits: error(terms, arb(0), bits))
    run = EvenRun(Fraction(7, 3), Fraction(1, 100), 7, False)
    assert worst_share_of_the_bound(function, run, 4, 60) > 1


@pytest.mark.parametrize("name", ["Si", "Cin", "M", "Q"])
@pytest.mark.parametrize(("centre", "half_width"), [(0.4, 0.01), (2.5, 0.25), (7, 3)])
def test_the_envelope_holds_the_series_about_every_point_of_its_run(name, centre, half_width):
    with taylor_models.series_of(5, 100):
        envelope = Envelope(arb(centre), arb(half_width), 5).parts(name)
        for t in (-0.99, -0.3, 0.99):
            series = Expansion(arb(centre + t * half_width), arb(half_width), 5).parts(name)
            for wide, narrow in zip(envelope, series, strict=True):
                assert all(map(arb.contains, wide, narrow))


def test_the_bound_is_rounded_up(monkeypatch):
    monkeypatch.setattr(taylor_models, "_error", lambda *_: arb(2) ** -61)
    [[found]] = enclose(EvenRun(Fraction(1), Fraction(1, 100), 7, False), ["Si"], 4, 60)
    assert found.error == 1


@pytest.mark.parametrize("text", ["junk", "9e0", "1e+01", None])
def test_a_malformed_cell_is_not_proved_by_what_stands_in_for_it(text):
    """A malformed cell is replaced by 9e0, which is this value at one digit."""
    nines = columns.Values([9 << 100] * 2, 100)
    assert columns.proved_texts(nines, ["9e+00", text], 1).tolist() == [True, False]


def test_values_with_more_places_before_the_point_than_digits():
    values = columns.Values([x << 100 for x in (12_340, 12_340, 987, 987, 45)], 100)
    texts = ["1.23e+04", "1.02e+04", "9.87e+02", "9.87e+01", "4.50e+01"]
    assert columns.proved_texts(values, texts, 3).tolist() == [True, False, True, False, True]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("digits", [2, 17, 40])
def test_a_value_that_may_lie_beyond_a_tie_proves_neither_neighbour(digits, sign):
    scale, low = 400, rounded(Fraction(sign * 22, 7), digits)
    unit = sign * Fraction(10) ** (1 - digits)
    texts = [f"{rounded(Fraction(low) + k * unit, digits):.{digits - 1}f}e+00" for k in (0, 1)]
    doubles = [sign * math.pi, math.nextafter(sign * math.pi, sign * 9)]

    def values(tie, off):
        return columns.Values([int(tie * (1 + off) * 2**scale)] * 2, scale)

    doubt = Fraction(2) ** (2 - columns.needed_bits(digits))
    for prove, cells, tie, clear in (
        (lambda *pair: columns.proved_texts(*pair, digits), texts, Fraction(low) + unit / 2, unit),
        (columns.proved_doubles, doubles, sum(map(Fraction, doubles)) / 2, Fraction(2) ** -51),
    ):
        assert not any(prove(values(tie, off), cells).any() for off in (-doubt, 0, doubt))
        assert prove(values(tie, -abs(clear) / 1000), cells).tolist() == [True, False]
        assert prove(values(tie, abs(clear) / 1000), cells).tolist() == [False, True]


def test_a_double_at_a_power_of_two_has_a_nearer_neighbour_below():
    value = columns.Values([int((1 - Fraction(3, 2**55)) * 2**200)] * 2, 200)
    assert columns.proved_doubles(value, [1.0, 1 - 2.0**-53]).tolist() == [False, True]


def test_a_wide_enclosure_proves_nothing():
    wide = columns.accurate(Enclosures([3 << 200], 1 << 150, 200), 5)
    assert not columns.proved_texts(wide, ["3.0000e+00"], 5).any()
    assert not columns.proved_doubles(wide, [3.0]).any()


SCATTERED = ["0.25", "1e-150", "77", "0.5", "0.5"]
SCATTERED += [f"{k * 7919 % 10007 / 10007:.9f}" for k in range(1, 600)]
# With the rows that are worth a look: the ends of runs, beside a pole, and at a zero.
GRIDS = {
    "pole": ({"l_over_lambda": "4.24:4.2512:0.00001"}, [0, 999, 1001, 1120]),
    "from 0": ({"l_over_lambda": "0:0.6:0.001", "functions": "G2,Si"}, [1, 149, 150, 249, 251]),
    "zero": ({"radians": "0.6164:0.6166:0.000001", "functions": "Ci", "digits": 20}, [105, 106]),
    "ratios": ({"radians": "-20:20:1/70", "functions": "Si,Cin", "digits": 9}, [999, 1399, 1401]),
    "listed": ({"l_over_lambda": SCATTERED}, [0, 1, 2, 3]),
}


@pytest.fixture(scope="module")
def dense(tmp_path_factory):
    @cache
    def table(name):
        path = tmp_path_factory.mktemp("dense") / "t.parquet"
        return pq.read_table(tabgen.write_table(path, jobs=1, **GRIDS[name][0]))

    return table


@pytest.fixture
def rows_alone(monkeypatch):
    """How many rows have had their arguments, and how many their values, proved one by one."""
    counts = {"argument_faults": 0, "value_faults": 0}

    def counted(name, method):
        def counting(*arguments):
            counts[name] += 1
            return method(*arguments)

        return counting

    for name in counts:
        monkeypatch.setattr(rows.StoredRow, name, counted(name, getattr(rows.StoredRow, name)))
    return counts


@pytest.mark.parametrize("name", GRIDS)
def test_nearly_all_rows_are_proved_in_runs(command, dense, rows_alone, name):
    pq.write_table(dense(name), "t.parquet")
    assert command("verify t.parquet -j1").status == 0
    counted = "value_faults" if name in ("ratios", "listed") else "argument_faults"
    assert rows_alone[counted] < len(dense(name)) / 20


@pytest.mark.parametrize("grid", ["1:1.1:1/999", "1:1.1:0.001"])
@pytest.mark.parametrize("unit", ["radians", "l_over_lambda"])
def test_every_function_of_a_lone_csv_file_is_proved_both_ways(command, rows_alone, grid, unit):
    names = [function.name for function in WITH_SERIES]
    tabgen.write_table("t.csv", functions=names, digits=8, jobs=1, **{unit: grid})
    assert command("verify t.csv -j1").status == 0
    assert rows_alone["value_faults"] < 5
    tabgen.write_table("t.csv", functions=names, digits=8, **{unit: "0,0.01,0.25,0.3,7.7"})
    assert command("verify t.csv -j1").status == 0


def test_the_periods_of_a_lone_csv_file_are_proved_in_runs(command, tmp_path, rows_alone):
    lines = (TABLES / "n04.csv").read_text().splitlines(keepends=True)
    (tmp_path / "t.csv").write_text("".join([lines[0], *lines[-50:]]))
    assert (command("verify t.csv -j1").status, rows_alone["argument_faults"]) == (0, 0)


@pytest.mark.parametrize("name", GRIDS)
@pytest.mark.parametrize("seed", range(6))
def test_one_bent_cell_is_named_and_no_other(command, dense, name, seed):
    table, draws, notable = dense(name), random.Random(f"{name} {seed}"), GRIDS[name][1]
    row = notable[seed] if seed < len(notable) else draws.randrange(1, len(table))
    names = [x for x in table.column_names if x != "pole" and not x.endswith("exact")]
    column = draws.choice([x for x in names if table[x][row].as_py()])

    cells = table[column].to_pylist()
    if isinstance(cells[row], float):
        cells[row] = math.nextafter(cells[row], draws.choice([-math.inf, math.inf]))
    elif column == names[0] + "_digits":
        # Another argument would make every value wrong.
        cells[row] = None
    else:
        figures, e, exponent = cells[row].partition("e")
        cells[row] = f"{figures[:-1]}{int(figures[-1]) ^ 1}{e}{exponent}"
    bent = pa.array(cells, table[column].type)
    pq.write_table(table.set_column(table.column_names.index(column), column, bent), "t.parquet")

    status, out, _ = command("verify t.parquet -j1")
    # Without its argument, a listed row also fails the hash of the points.
    assert (status, out.count("\n") - out.count("metadata lists")) == (1, 2), out
    assert f"row {row + 1}, column {column.removesuffix('_digits')}" in out


@pytest.mark.parametrize(
    ("old", "new", "column"),
    [
        (",4,0.37,", ",5,0.37,", "n"),
        (",4,0.37,", ",4,0.371,", "offset"),
        (",0.37,false", ",0.37,true", "pole"),
        ("\n4.37,", "\n4.3701,", "L"),
    ],
)
def test_the_other_cells_of_a_lone_csv_file(command, tmp_path, old, new, column):
    lines = (TABLES / "n04.csv").read_text().splitlines(keepends=True)
    (tmp_path / "t.csv").write_text("".join([lines[0], *lines[300:450]]).replace(old, new))
    status, out, _ = command("verify t.csv -j1")
    assert (status, f"row 72, column {column}:" in out) == (1, True)
